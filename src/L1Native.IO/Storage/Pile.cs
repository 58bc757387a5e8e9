using System.Runtime.CompilerServices;

namespace L1Native.IO;

/// <summary>A list of unknown final length that never copies to grow, and can give its memory back while it is read for the last time.</summary>
internal sealed class Pile<T>
    where T : unmanaged
{
    private const int LargestSegmentBytes = 15_000_000;

    private readonly List<T[]> segments = [];
    private int free;

    public long Count { get; private set; }

    private static int ItemBytes => Unsafe.SizeOf<T>();

    public void Add(ReadOnlySpan<T> items)
    {
        while (!items.IsEmpty)
        {
            if (free == 0)
            {
                if (Count * ItemBytes > LargestSegmentBytes)
                    Limits.RequireMemory(GC.GetTotalMemory(forceFullCollection: false) + LargestSegmentBytes);
                segments.Add(
                    LargeArrays.Allocate<T>(
                        free = (int)Math.Min(Math.Max(Count, items.Length), LargestSegmentBytes / ItemBytes)
                    )
                );
            }

            int count = Math.Min(free, items.Length);
            items[..count].CopyTo(segments[^1].AsSpan(^free));
            items = items[count..];
            free -= count;
            Count += count;
        }
    }

    public Reader Read(bool release) => new(this, release);

    public T[] ToArray()
    {
        T[] all = LargeArrays.Allocate<T>((int)Count);
        Read(release: true).Next(all);
        return all;
    }

    internal sealed class Reader(Pile<T> pile, bool release)
    {
        private int segment,
            offset;
        private long done,
            reclaimed;

        /// <summary>Fills the span with the next items.</summary>
        public void Next(Span<T> items)
        {
            while (!items.IsEmpty)
            {
                int count = Copy(items);
                items = items[count..];
                done += count;

                // The finished matrix grows as this shrinks. Without a collection, the peak would be their sum.
                long unreclaimed = (done - reclaimed) * ItemBytes;
                if (
                    !release
                    || unreclaimed < Limits.SmallBytes / 4
                    || (done < pile.Count && unreclaimed < pile.Count * ItemBytes / 8)
                )
                    continue;
                reclaimed = done;
                GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
            }
        }

        private int Copy(Span<T> items)
        {
            T[] source = pile.segments[segment];
            int count = Math.Min(items.Length, source.Length - offset);
            source.AsSpan(offset, count).CopyTo(items);
            offset += count;
            if (offset < source.Length)
                return count;
            if (release)
                pile.segments[segment] = [];
            (segment, offset) = (segment + 1, 0);
            return count;
        }
    }
}
