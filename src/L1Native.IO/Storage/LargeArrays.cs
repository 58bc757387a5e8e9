using System.Runtime.CompilerServices;
using L1Native.Kernels;

namespace L1Native.IO;

/// <summary>Allocates the arrays that hold data. They are not cleared, so a page is free until it is written.</summary>
internal static class LargeArrays
{
    /// <summary>
    /// Arrays of this size are pinned, so that the system can be told of their pages.
    /// </summary>
    private const int LeastPinnedBytes = 1 << 20;

    /// <summary>Fewer huge pages are not worth sharing among threads.</summary>
    private const int FewestSharedPages = 8;

    /// <summary>An array in huge pages, where they can be had.</summary>
    public static T[] Allocate<T>(int length)
        where T : unmanaged
    {
        T[] array = AllocateInSmallPages<T>(length);
        HugePages.Advise(array);
        return array;
    }

    /// <summary>For an array that must take up no more memory than has been written.</summary>
    public static T[] AllocateInSmallPages<T>(int length)
        where T : unmanaged
    {
        long bytes = (long)length * Unsafe.SizeOf<T>();
        return GC.AllocateUninitializedArray<T>(length, pinned: bytes >= LeastPinnedBytes);
    }

    /// <summary>
    /// As <see cref="Allocate"/>, and faults the pages in on the read's threads. Left to the parsers,
    /// every thread would wait for the same page.
    /// </summary>
    public static T[] AllocateResident<T>(int length, ReadOptions reading)
        where T : unmanaged
    {
        T[] array = Allocate<T>(length);
        int itemsInPage = HugePages.Bytes / Unsafe.SizeOf<T>();
        int pages = length / itemsInPage;
        if (reading.Threads == 1 || pages < FewestSharedPages)
            return array;

        int workers = reading.Threads == 0 ? Environment.ProcessorCount : reading.Threads;
        var options = new ParallelOptions
        {
            MaxDegreeOfParallelism = workers,
            CancellationToken = reading.CancellationToken,
        };
        Parallel.For(0, pages, options, page => array[page * itemsInPage] = default);
        return array;
    }
}
