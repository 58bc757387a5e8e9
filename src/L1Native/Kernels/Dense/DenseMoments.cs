using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Means and deviations of dense columns in one pass. Entries are measured from those of the heaviest row, which avoids
/// cancellation and makes a constant column's deviation exactly 0.
/// </summary>
internal ref struct DenseMoments<T>(DenseStore<T> store, bool byColumn, ReadOnlySpan<double> weights)
    : IParallelJob,
        IKernel
    where T : unmanaged
{
    /// <summary>
    /// A column's weighted sums: of its entries (first), their squares (second) and their magnitudes (spread).
    /// </summary>
    private const int SumsPerColumn = 3;

    /// <summary>Memory is read fastest as several streams, and this many columns' sums fill the registers.</summary>
    private const int Streams = 3;

    /// <summary>What a thread's own copy of one sum costs to clear and add, counted in entries read.</summary>
    private const double EntriesPerPartialSum = 8;

    // Between these spreads, the squares of a column's entries are far from underflow and overflow.
    private const double LeastSafeSpread = 1e-120;
    private const double MostSafeSpread = 1e120;

    private readonly ReadOnlySpan<double> weights = weights;
    private readonly int pivotRow = HeaviestRow(weights);
    private readonly int columns = byColumn ? store.Count : store.Length;

    // A set is every first sum, then every second, then every spread. Parts that split rows have a set each.
    private Span<double> sums;
    private int from;
    private int to;

    private readonly int Pitch => Tiles.RoundUp(columns, Simd.MaxWidth);

    private readonly int SetLength => checked(SumsPerColumn * Pitch);

    /// <inheritdoc cref="LineStore.Moments"/>
    [MethodImpl(Simd.Hot)]
    public readonly void Compute(Span<double> means, Span<double> deviations)
    {
        int size = SetLength;
        int parts = CountParts(size);
        int sets = byColumn ? 1 : parts;
        using var scratch = new Scratch(sets * size);
        scratch.Span.Clear();

        DenseMoments<T> job = this with { sums = scratch.Span };
        if (store.Entries > 0)
            ThreadTeam.Run(ref job, parts);
        for (int set = 1; set < sets; set++)
            Vectors.AddScaled(1, scratch.Span.Slice(set * size, size), scratch.Span);

        job.Finish(means, deviations);
    }

    public readonly void Run(int part, int parts)
    {
        DenseMoments<T> share = this;
        (share.from, share.to) = ThreadTeam.Share(store.Count, part, parts, multiple: byColumn ? 1 : LineGroup.Size);
        if (!byColumn)
            share.sums = sums.Slice(part * SetLength, SetLength);
        Simd.Run(ref share, store.Length);
    }

    public readonly void Run<V>()
        where V : struct, ISimd<V>
    {
        if (byColumn)
            EachColumn<V>();
        else
            EachRow<V>();
    }

    private static int HeaviestRow(ReadOnlySpan<double> weights) => weights.IndexOf(Vectors.MaxAbs(weights));

    [MethodImpl(Simd.Inline)]
    private readonly int CountParts(int setLength)
    {
        if (byColumn)
            return ThreadTeam.PartsFor(store.Entries, DenseStore<T>.EntriesPerThread);

        double grain = DenseStore<T>.EntriesPerThread + EntriesPerPartialSum * setLength;
        int setsInOneArray = int.MaxValue / Math.Max(1, setLength);
        return Math.Min(ThreadTeam.PartsFor(store.Entries, grain), setsInOneArray);
    }

    [MethodImpl(Simd.Inline)]
    private readonly void Finish(Span<double> means, Span<double> deviations)
    {
        for (int j = 0; j < columns; j++)
        {
            double first = sums[j];
            double second = sums[Pitch + j];
            double spread = sums[2 * Pitch + j];
            means[j] = weights.IsEmpty ? 0 : Entry(pivotRow, j) + first;

            bool squaresAreSafe = spread is 0 or (> LeastSafeSpread and < MostSafeSpread);
            deviations[j] = squaresAreSafe
                ? Math.Sqrt(Math.Max(0, second - first * first))
                : ScaledDeviation(j, first, spread);
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void EachColumn<V>()
        where V : struct, ISimd<V>
    {
        LineGroup<T> group = default;
        int gap = (to - from + Streams - 1) / Streams;
        for (int column = from; column < from + gap; column++)
        {
            // Past the end of the share, the last column stands in again.
            (int, int, int) chosen = (column, Math.Min(column + gap, to - 1), Math.Min(column + 2 * gap, to - 1));
            group.At(0).MoveTo(store, chosen.Item1);
            group.At(1).MoveTo(store, chosen.Item2);
            group.At(2).MoveTo(store, chosen.Item3);
            AddColumns<V>(ref group, chosen);
            Interruption.CountEntries((long)Streams * weights.Length);
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddColumns<V>(scoped ref LineGroup<T> group, (int, int, int) chosen)
        where V : struct, ISimd<V>
    {
        nint last = weights.Length - V.Width;
        nint whole = (weights.Length - 1) / V.Width * V.Width;
        ref double w = ref Simd.Start(weights, weights.Length);
        var a = new ColumnSums<V>(ref group.At(0).Start, pivotRow);
        var b = new ColumnSums<V>(ref group.At(1).Start, pivotRow);
        var c = new ColumnSums<V>(ref group.At(2).Start, pivotRow);

        // The sums start from the last vector, less the lanes in which it overlaps the one before.
        V weight = V.IfLess(V.Lanes, V.Of(whole - last), default, V.Load(ref w, last));
        a.Add(last, weight);
        b.Add(last, weight);
        c.Add(last, weight);
        for (nint i = 0; i < whole; i += V.Width)
        {
            weight = V.Load(ref w, i);
            a.Add(i, weight);
            b.Add(i, weight);
            c.Add(i, weight);
        }

        a.Write(sums[chosen.Item1..], Pitch);
        b.Write(sums[chosen.Item2..], Pitch);
        c.Write(sums[chosen.Item3..], Pitch);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void EachRow<V>()
        where V : struct, ISimd<V>
    {
        LineGroup<T> group = default;
        ref T pivots = ref Simd.Start(store.Line(pivotRow), columns);
        GroupLayout layout = GroupLayout.For(store.LineBytes, to - from);
        for (int left = layout.Groups, first = from; left > 0; left--, first += layout.Step)
        {
            for (int s = 0, row = first; s < LineGroup.Size; s++, row += layout.Gap)
            {
                // Past the end of the share, the last row stands in with a weight of 0.
                group.At(s).MoveTo(store, Math.Min(row, to - 1));
                if (layout.FetchesAhead)
                    group.At(s).FetchAhead(columns);
                group.At(s).Factor = row < to ? weights[row] : 0;
            }

            AddRows<V>(ref group, ref pivots);
            Interruption.CountEntries((long)LineGroup.Size * columns);
        }

        // The last vector of columns overlaps the one before, and was summed after it. Move its sums to their columns.
        int whole = (columns - 1) / V.Width * V.Width;
        int overlap = whole + V.Width - columns;
        for (int at = whole; at < sums.Length; at += Pitch)
            sums.Slice(at + overlap, V.Width - overlap).CopyTo(sums[at..]);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddRows<V>(scoped ref LineGroup<T> group, ref T pivots)
        where V : struct, ISimd<V>
    {
        nint pitch = Pitch;
        nint last = columns - V.Width;
        ref double total = ref Simd.Start<double>(sums, SumsPerColumn * Pitch);
        for (nint at = 0; at < last + V.Width; at += V.Width)
        {
            nint i = at < last ? at : last;
            V pivot = V.Load(ref pivots, i);
            V first = V.Load(ref total, at);
            V second = V.Load(ref total, pitch + at);
            V spread = V.Load(ref total, 2 * pitch + at);
            for (int s = 0; s < LineGroup.Size; s++)
            {
                V entry = V.Load(ref group.At(s).Start, i) - pivot;
                V weighted = entry * V.Of(group.At(s).Factor);
                first += weighted;
                second += weighted * entry;
                spread += V.Abs(weighted);
            }

            V.Store(first, ref total, at);
            V.Store(second, ref total, pitch + at);
            V.Store(spread, ref total, 2 * pitch + at);
        }
    }

    private readonly double Entry(int row, int column)
    {
        ReadOnlySpan<T> fromEntry = byColumn ? store.Line(column)[row..] : store.Line(row)[column..];
        return Scalar.Load(ref Simd.Start(fromEntry, 1), 0).Raw;
    }

    /// <summary>
    /// A second pass in units of the spread, for a column whose squares would leave the range of doubles.
    /// </summary>
    private readonly double ScaledDeviation(int column, double offset, double spread)
    {
        double sum = 0;
        double pivot = Entry(pivotRow, column);
        for (int row = 0; row < weights.Length; row++)
        {
            double entry = (Entry(row, column) - pivot - offset) / spread;
            if (weights[row] != 0)
                sum += weights[row] * entry * entry;
        }

        return spread * Math.Sqrt(sum);
    }

    private ref struct ColumnSums<V>
        where V : struct, ISimd<V>
    {
        private readonly ref T line;
        private readonly V pivot;
        private V first;
        private V second;
        private V spread;

        [MethodImpl(Simd.Inline)]
        public ColumnSums(ref T line, int pivotRow)
        {
            this.line = ref line;
            pivot = V.Of(Scalar.Load(ref line, pivotRow).Raw);
        }

        [MethodImpl(Simd.Inline)]
        public void Add(nint i, V weight)
        {
            Prefetch.Ahead(ref Unsafe.Add(ref line, i));
            V entry = V.Load(ref line, i) - pivot;
            V weighted = entry * weight;
            first += weighted;
            second = V.Fma(weighted, entry, second);
            spread += V.Abs(weighted);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void Write(Span<double> sums, int pitch)
        {
            sums[0] = V.Sum(first);
            sums[pitch] = V.Sum(second);
            sums[2 * pitch] = V.Sum(spread);
        }
    }
}
