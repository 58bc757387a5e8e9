using System.Runtime.CompilerServices;
using L1Native.Kernels;

namespace L1Native.IO;

/// <summary>
/// A list of unknown final length that never copies to grow, and can give its memory back while it is read for the
/// last time.
/// </summary>
internal sealed class Pile<T>
    where T : unmanaged
{
    /// <summary>Segments double up to this size. Larger ones would be fewer, but be given back later.</summary>
    private const int LargestSegmentBytes = 15_000_000;

    private readonly List<T[]> segments = [];

    /// <summary>The unused items at the end of the last segment.</summary>
    private int free;

    /// <summary>What a reader does with the segments that it has read.</summary>
    internal enum AfterReading
    {
        Keep,
        Release,
    }

    public long Count { get; private set; }

    private static int ItemBytes => Unsafe.SizeOf<T>();

    public void Add(ReadOnlySpan<T> items)
    {
        while (!items.IsEmpty)
        {
            if (free == 0)
                AddSegment(items.Length);

            int count = Math.Min(free, items.Length);
            items[..count].CopyTo(segments[^1].AsSpan(^free));
            items = items[count..];
            free -= count;
            Count += count;
        }
    }

    /// <summary>Reads the items from the first, and keeps them.</summary>
    public Reader Read() => new(this, AfterReading.Keep);

    /// <summary>Reads the items for the last time, giving their memory back on the way.</summary>
    public Reader Drain() => new(this, AfterReading.Release);

    public T[] DrainToArray()
    {
        T[] all = LargeArrays.Allocate<T>((int)Count);
        Drain().Next(all);
        return all;
    }

    private void AddSegment(int waitingItems)
    {
        if (Count * ItemBytes > LargestSegmentBytes)
            Limits.RequireMemory(GC.GetTotalMemory(forceFullCollection: false) + LargestSegmentBytes);

        long wanted = Math.Max(Count, waitingItems);
        free = (int)Math.Min(wanted, LargestSegmentBytes / ItemBytes);
        segments.Add(LargeArrays.Allocate<T>(free));
    }

    internal sealed class Reader(Pile<T> pile, AfterReading afterReading)
    {
        private int segment;
        private int offset;

        /// <summary>Fills the span with the next items.</summary>
        public void Next(Span<T> items)
        {
            while (!items.IsEmpty)
                items = items[CopyFromSegment(items)..];
        }

        private int CopyFromSegment(Span<T> items)
        {
            T[] source = pile.segments[segment];
            int count = Math.Min(items.Length, source.Length - offset);
            source.AsSpan(offset, count).CopyTo(items);
            offset += count;
            if (offset == source.Length)
                LeaveSegment();
            return count;
        }

        private void LeaveSegment()
        {
            // The matrix grows as the pile shrinks. If this waited for the collector, the peak would be their sum.
            if (afterReading == AfterReading.Release)
            {
                HugePages.Discard(pile.segments[segment]);
                pile.segments[segment] = [];
            }

            segment++;
            offset = 0;
        }
    }
}
