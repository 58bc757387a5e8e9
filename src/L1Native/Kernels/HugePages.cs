using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Asks Linux for huge pages, as NumPy does. Faulting in small pages can take longer than filling them.
/// </summary>
internal static class HugePages
{
    public const int Bytes = 2 << 20;

    /// <summary>An array of this size holds a whole huge page, wherever it starts.</summary>
    private const int LeastArrayBytes = 2 * Bytes;

    /// <summary>Linux's <c>MADV_HUGEPAGE</c>.</summary>
    private const int Advice = 14;

    /// <summary>
    /// Only advice: where it is unknown or refused, the pages stay small. A large array must be pinned.
    /// </summary>
    public static unsafe void Advise<T>(T[] array)
        where T : unmanaged
    {
        nint bytes = (nint)array.Length * sizeof(T);
        if (bytes < LeastArrayBytes || !OperatingSystem.IsLinux())
            return;
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address))
            return;

        var madvise = (delegate* unmanaged<nint, nint, int, int>)address;
        nint start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        nint firstPage = RoundDownToPage(start + Bytes - 1);
        nint endOfPages = RoundDownToPage(start + bytes);
        madvise(firstPage, endOfPages - firstPage, Advice);
    }

    private static nint RoundDownToPage(nint address) => address & -Bytes;
}
