using System.Globalization;
using System.Runtime.InteropServices;
using Microsoft.Win32.SafeHandles;

namespace L1Native.Bench.Scaling;

/// <summary>What the scaling benchmarks ask of the operating system.</summary>
internal static partial class Linux
{
    /// <summary>The unit of the sizes in /proc.</summary>
    private const long Kibibyte = 1024;

    /// <summary>POSIX_FADV_DONTNEED.</summary>
    private const int DontNeed = 4;

    public static long MemoryBytes() => Kibibyte * SumOfFields("/proc/meminfo", "MemTotal:");

    /// <summary>The bytes that this process and its finished children have read from the disk.</summary>
    public static long DiskBytesRead() => SumOfFields("/proc/self/io", "read_bytes:");

    /// <summary>
    /// All that the system cannot drop and read again: anonymous pages, in memory or swapped, and page tables.
    /// </summary>
    public static long PrivateBytes(int process)
    {
        try
        {
            return Kibibyte * SumOfFields($"/proc/{process}/status", "RssAnon:", "RssShmem:", "VmSwap:", "VmPTE:");
        }
        catch (IOException)
        {
            // The process has just ended.
            return 0;
        }
    }

    /// <summary>Drops a file from the page cache, so that a fit starts from the disk.</summary>
    public static void Evict(string path)
    {
        using SafeFileHandle file = File.OpenHandle(path, access: FileAccess.ReadWrite);
        RandomAccess.FlushToDisk(file);
        int error = Advise(file, offset: 0, length: 0, DontNeed);
        if (error != 0)
            throw new BenchmarkException($"Cannot evict {path}: {Marshal.GetPInvokeErrorMessage(error)}.");
    }

    private static long SumOfFields(string path, params string[] names) =>
        File.ReadLines(path)
            .Select(line => line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries))
            .Where(words => names.Contains(words[0]))
            .Sum(words => long.Parse(words[1], CultureInfo.InvariantCulture));

    [LibraryImport("libc", EntryPoint = "posix_fadvise")]
    private static partial int Advise(SafeFileHandle file, long offset, long length, int advice);
}
