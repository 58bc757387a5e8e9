using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Tells Linux about the pages of a large array, which must be pinned. It is only advice: where it is unknown or
/// refused, nothing changes.
/// </summary>
internal static class HugePages
{
    public const int Bytes = 2 << 20;

    /// <summary>An array of this size holds a whole huge page, wherever it starts.</summary>
    private const int LeastArrayBytes = 2 * Bytes;

    // Linux's MADV_HUGEPAGE and MADV_DONTNEED.
    private const int UseHugePages = 14;
    private const int NotNeeded = 4;

    /// <summary>
    /// Asks for huge pages, as NumPy does. Faulting in small pages can take longer than filling them.
    /// </summary>
    public static void Advise<T>(T[] array)
        where T : unmanaged => Tell(array, UseHugePages, Bytes);

    /// <summary>Gives an array's memory back at once, with no collection. Its contents are lost.</summary>
    public static void Discard<T>(T[] array)
        where T : unmanaged => Tell(array, NotNeeded, Environment.SystemPageSize);

    private static unsafe void Tell<T>(T[] array, int advice, nint pageBytes)
        where T : unmanaged
    {
        nint bytes = (nint)array.Length * sizeof(T);
        if (bytes < LeastArrayBytes || !OperatingSystem.IsLinux())
            return;
        if (!NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint address))
            return;

        var madvise = (delegate* unmanaged<nint, nint, int, int>)address;
        nint start = Marshal.UnsafeAddrOfPinnedArrayElement(array, 0);
        nint firstPage = (start + pageBytes - 1) & -pageBytes;
        nint endOfPages = (start + bytes) & -pageBytes;
        madvise(firstPage, endOfPages - firstPage, advice);
        GC.KeepAlive(array);
    }
}
