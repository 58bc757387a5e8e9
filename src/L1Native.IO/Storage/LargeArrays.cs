using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.IO;

/// <summary>Allocates the arrays that hold data. They are not cleared, so a page costs nothing until it is written.</summary>
internal static unsafe class LargeArrays
{
    private const int PinnedBytes = 1 << 20,
        HugePageBytes = 2 << 20,
        AdviseHugePages = 14;

    /// <summary>Large arrays are pinned, so that the collections which release other arrays do not move them.</summary>
    /// <param name="length">The number of items.</param>
    /// <param name="hugePages">Whether to ask Linux for 2 MB pages, as NumPy does. Faulting in small pages can take longer than parsing the file.</param>
    public static T[] Allocate<T>(int length, bool hugePages = true)
        where T : unmanaged
    {
        long bytes = (long)length * sizeof(T);
        T[] array = GC.AllocateUninitializedArray<T>(length, pinned: bytes >= PinnedBytes);
        if (hugePages && bytes >= 2 * HugePageBytes && OperatingSystem.IsLinux())
            Advise((nint)Unsafe.AsPointer(ref array[0]), (nint)bytes);
        return array;
    }

    /// <summary>Faults the pages in on several threads. Left to the parsers, every thread would wait for the same page.</summary>
    public static T[] Touch<T>(T[] array, int threads)
        where T : unmanaged
    {
        int step = HugePageBytes / sizeof(T);
        if (threads == 1 || array.Length < 8L * step)
            return array;
        Parallel.For(
            0,
            array.Length / step,
            new() { MaxDegreeOfParallelism = threads == 0 ? Environment.ProcessorCount : threads },
            page => array[page * step] = default
        );
        return array;
    }

    /// <summary>Only advice: where it is unknown or refused, the pages stay small.</summary>
    private static void Advise(nint start, nint bytes)
    {
        nint from = (start + HugePageBytes - 1) & -HugePageBytes,
            to = (start + bytes) & -HugePageBytes;
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint madvise))
            return;
        ((delegate* unmanaged<nint, nint, int, int>)madvise)(from, to - from, AdviseHugePages);
    }
}
