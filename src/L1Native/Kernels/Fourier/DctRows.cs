using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>Some rows of the orthonormal DCT-II. Immutable, so threads may share it.</summary>
internal sealed unsafe class DctRows
{
    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int BinsPerThread = 32_768;

    private readonly DctBins transform;

    // In the order of their buckets, so that they sweep through the bins, and parts cut between buckets share none.
    private readonly Entry[] entries;

    [MethodImpl(Simd.Hot)]
    public DctRows(DctBins transform, ReadOnlySpan<int> rows, Order order)
    {
        this.transform = transform;
        var unsorted = new Entry[rows.Length];
        for (int i = 0; i < rows.Length; i++)
        {
            if ((uint)rows[i] >= (uint)transform.Length)
            {
                throw new ArgumentOutOfRangeException(
                    nameof(rows),
                    $"Row {rows[i]} is outside a transform of length {transform.Length}."
                );
            }

            DctTap tap = transform.Tap(rows[i]);
            int bucket = order == Order.ByNeighbours ? transform.NeighbourBucket(rows[i], tap) : tap.Bucket;
            unsorted[i] = new Entry(tap, i, bucket);
        }

        entries = SortByBucket(unsorted, buckets: transform.Count / DctBins.PerBucket + 1);
    }

    /// <summary>The order in which rows are visited.</summary>
    public enum Order
    {
        /// <summary>The order of the bins that they read.</summary>
        ByBins,

        /// <summary>
        /// Neighbouring rows together, which speeds up <see cref="Apply"/> on many rows and slows the adjoint.
        /// </summary>
        ByNeighbours,
    }

    public int Count => entries.Length;

    private int Parts
    {
        [MethodImpl(Simd.Inline)]
        get => transform.Count < 2 * BinsPerThread ? 1 : ThreadTeam.PartsFor(transform.Count, BinsPerThread);
    }

    /// <summary>Sets y to the chosen coefficients of x.</summary>
    [MethodImpl(Simd.Hot)]
    public void Apply(ReadOnlySpan<double> x, Span<double> y)
    {
        CheckLengths(x.Length, y.Length);
        using var bins = new Scratch(2 * transform.Count);
        fixed (double* signal = x)
        fixed (double* values = y)
        {
            transform.Analyze(signal, bins.Start);
            if (Parts == 1)
                Gather(bins.Start, values, 0, entries.Length);
            else
                RunTogether(Step.Gather, bins.Start, values);
        }
    }

    /// <summary>Sets x to the signal whose chosen coefficients are y and whose others are 0.</summary>
    [MethodImpl(Simd.Hot)]
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> x)
    {
        CheckLengths(x.Length, y.Length);
        using var bins = new Scratch(2 * transform.Count);
        fixed (double* signal = x)
        fixed (double* values = y)
        {
            if (Parts == 1)
            {
                bins.Span.Clear();
                Scatter(bins.Start, values, 0, entries.Length);
            }
            else
            {
                RunTogether(Step.Clear, bins.Start, values);
                RunTogether(Step.Scatter, bins.Start, values);
            }

            transform.Synthesize(bins.Start, signal);
        }
    }

    /// <summary>A counting sort, which keeps the order within each bucket.</summary>
    [MethodImpl(Simd.Inline)]
    private static Entry[] SortByBucket(ReadOnlySpan<Entry> unsorted, int buckets)
    {
        int[] next = new int[buckets + 1];
        foreach (ref readonly Entry entry in unsorted)
            next[entry.Bucket + 1]++;
        for (int bucket = 1; bucket < next.Length; bucket++)
            next[bucket] += next[bucket - 1];

        var sorted = new Entry[unsorted.Length];
        foreach (ref readonly Entry entry in unsorted)
        {
            sorted[next[entry.Bucket]] = entry;
            next[entry.Bucket]++;
        }

        return sorted;
    }

    private void CheckLengths(int signal, int values)
    {
        if (signal != transform.Length || values != entries.Length)
            ThrowMismatch(signal, values);
    }

    private void ThrowMismatch(int signal, int values) =>
        throw new ArgumentException(
            $"Expected {transform.Length} samples and {Count} coefficients, but got {signal} and {values}."
        );

    [MethodImpl(Simd.Hot)]
    private void Gather(double* bins, double* y, int from, int to)
    {
        var pairs = (Vector128<double>*)bins;
        foreach (ref readonly Entry entry in entries.AsSpan(from, to - from))
        {
            Vector128<double> terms = Vector128.MultiplyAddEstimate(
                pairs[entry.Bin],
                entry.Weight,
                pairs[entry.MirrorBin] * entry.MirrorWeight
            );
            y[entry.Slot] = Vector128.Sum(terms);
        }
    }

    [MethodImpl(Simd.Hot)]
    private void Scatter(double* bins, double* y, int from, int to)
    {
        var pairs = (Vector128<double>*)bins;
        foreach (ref readonly Entry entry in entries.AsSpan(from, to - from))
        {
            var value = Vector128.Create(y[entry.Slot]);
            Vector128<double>* bin = pairs + entry.Bin;
            Vector128<double>* mirror = pairs + entry.MirrorBin;
            *bin = Vector128.MultiplyAddEstimate(value, entry.Weight, *bin);
            *mirror = Vector128.MultiplyAddEstimate(value, entry.MirrorWeight, *mirror);
        }
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private void RunTogether(Step step, double* bins, double* y)
    {
        var job = new Job(this, step, bins, y);
        ThreadTeam.Run(ref job, Parts);
    }

    /// <summary>The first entry from <paramref name="index"/> on that starts a bucket.</summary>
    private int NextBucketStart(int index)
    {
        while (index > 0 && index < entries.Length && entries[index].Bucket == entries[index - 1].Bucket)
            index++;
        return index;
    }

    private enum Step
    {
        Gather,
        Clear,
        Scatter,
    }

    /// <summary>A row's tap, and its slot among the coefficients.</summary>
    private readonly struct Entry(DctTap tap, int slot, int bucket)
    {
        public readonly Vector128<double> Weight = tap.Weight;
        public readonly Vector128<double> MirrorWeight = tap.MirrorWeight;
        public readonly uint Bin = (uint)tap.Bin;
        public readonly uint MirrorBin = (uint)tap.MirrorBin;
        public readonly uint Slot = (uint)slot;
        public readonly int Bucket = bucket;
    }

    private readonly struct Job(DctRows rows, Step step, double* bins, double* y) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            int length = step == Step.Clear ? 2 * rows.transform.Count : rows.Count;
            (int from, int to) = ThreadTeam.Share(length, part, parts);
            if (step == Step.Clear)
                new Span<double>(bins + from, to - from).Clear();
            else if (step == Step.Gather)
                rows.Gather(bins, y, from, to);
            else
                rows.Scatter(bins, y, rows.NextBucketStart(from), rows.NextBucketStart(to));
        }
    }
}
