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
    private readonly ReadOnlySpan<double> weights = weights;
    private readonly int pivotRow = HeaviestRow(weights),
        columns = byColumn ? store.Count : store.Length;

    // The weighted sums of the entries, their squares and their magnitudes, one after another. Parts that split rows have a set each.
    private Span<double> sums;
    private int from,
        to;

    private readonly int Pitch => Tiles.RoundUp(columns, 8);

    /// <inheritdoc cref="LineStore.Moments"/>
    [MethodImpl(Simd.Hot)]
    public readonly void Compute(Span<double> means, Span<double> deviations)
    {
        int size = checked(3 * Pitch),
            parts = ThreadTeam.PartsFor(store.Entries, 50_000 + (byColumn ? 0 : 8.0 * size));
        int sets = byColumn ? 1 : parts = Math.Min(parts, int.MaxValue / Math.Max(1, size));
        using var scratch = new Scratch(sets * size);
        scratch.Span.Clear();
        DenseMoments<T> job = this with { sums = scratch.Span };
        if (store.Entries > 0)
            ThreadTeam.Run(ref job, parts);
        for (int set = 1; set < sets; set++)
            Vectors.AddScaled(1, scratch.Span.Slice(set * size, size), scratch.Span);
        for (int j = 0; j < columns; j++)
        {
            double first = scratch.Span[j],
                second = scratch.Span[Pitch + j],
                spread = scratch.Span[2 * Pitch + j];
            means[j] = weights.IsEmpty ? 0 : Entry(pivotRow, j) + first;
            bool squaresAreSafe = spread is 0 or (> 1e-120 and < 1e120);
            deviations[j] = squaresAreSafe
                ? Math.Sqrt(Math.Max(0, second - first * first))
                : ScaledDeviation(j, first, spread);
        }
    }

    public readonly void Run(int part, int parts)
    {
        DenseMoments<T> share = this;
        (share.from, share.to) = ThreadTeam.Share(store.Count, part, parts, byColumn ? 1 : 8);
        if (!byColumn)
            share.sums = sums.Slice(part * 3 * Pitch, 3 * Pitch);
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

    [MethodImpl(Simd.Hot)]
    private readonly void EachColumn<V>()
        where V : struct, ISimd<V>
    {
        LineSlot<T> slot = default;
        for (int column = from; column < to; column++)
        {
            slot.MoveTo(store, column);
            AddColumn<V>(ref slot.Start, column);
        }
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddColumn<V>(ref T line, int column)
        where V : struct, ISimd<V>
    {
        nint last = weights.Length - V.Width,
            whole = (weights.Length - 1) / V.Width * V.Width;
        ref double w = ref Simd.Start(weights, weights.Length);
        V pivot = V.Of(Scalar.Load(ref line, pivotRow).Raw),
            end = V.Load(ref line, last) - pivot;
        V first = end * V.IfLess(V.Lanes, V.Of(whole - last), default, V.Load(ref w, last)),
            second = first * end,
            spread = V.Abs(first);
        for (nint i = 0; i < whole; i += V.Width)
        {
            V entry = V.Load(ref line, i) - pivot,
                weighted = entry * V.Load(ref w, i);
            first += weighted;
            second += weighted * entry;
            spread += V.Abs(weighted);
        }

        (sums[column], sums[Pitch + column], sums[2 * Pitch + column]) = (V.Sum(first), V.Sum(second), V.Sum(spread));
    }

    [MethodImpl(Simd.Hot)]
    private readonly void EachRow<V>()
        where V : struct, ISimd<V>
    {
        LineGroup<T> group = default;
        ref T pivots = ref Simd.Start(store.Line(pivotRow), columns);
        (int groups, int step, int gap, bool fetch) = LineGroup<T>.Deal(store, to - from);
        for (int first = from; groups-- > 0; first += step)
        {
            for (int s = 0, row = first; s < 8; s++, row += gap)
            {
                group.At(s).MoveTo(store, Math.Min(row, to - 1));
                if (fetch)
                    group.At(s).FetchAhead(columns);
                group.At(s).Value = row < to ? weights[row] : 0;
            }

            AddRows<V>(ref group, ref pivots);
        }

        // The last vector of columns overlaps the one before, and was summed after it.
        int whole = (columns - 1) / V.Width * V.Width,
            overlap = whole + V.Width - columns;
        for (int at = whole; at < sums.Length; at += Pitch)
            sums.Slice(at + overlap, V.Width - overlap).CopyTo(sums[at..]);
    }

    [MethodImpl(Simd.Hot)]
    private readonly void AddRows<V>(scoped ref LineGroup<T> group, ref T pivots)
        where V : struct, ISimd<V>
    {
        nint pitch = Pitch,
            last = columns - V.Width;
        ref double total = ref Simd.Start<double>(sums, 3 * Pitch);
        for (nint at = 0; at < last + V.Width; at += V.Width)
        {
            nint i = at < last ? at : last;
            V pivot = V.Load(ref pivots, i),
                first = V.Load(ref total, at),
                second = V.Load(ref total, pitch + at),
                spread = V.Load(ref total, 2 * pitch + at);
            for (int s = 0; s < 8; s++)
            {
                V entry = V.Load(ref group.At(s).Start, i) - pivot,
                    weighted = entry * V.Of(group.At(s).Value);
                first += weighted;
                second += weighted * entry;
                spread += V.Abs(weighted);
            }

            V.Store(first, ref total, at);
            V.Store(second, ref total, pitch + at);
            V.Store(spread, ref total, 2 * pitch + at);
        }
    }

    private readonly double Entry(int row, int column) =>
        Scalar.Load(ref Simd.Start(byColumn ? store.Line(column)[row..] : store.Line(row)[column..], 1), 0).Raw;

    private readonly double ScaledDeviation(int column, double offset, double spread)
    {
        double sum = 0,
            pivot = Entry(pivotRow, column);
        for (int row = 0; row < weights.Length; row++)
        {
            double entry = (Entry(row, column) - pivot - offset) / spread;
            if (weights[row] != 0)
                sum += weights[row] * entry * entry;
        }

        return spread * Math.Sqrt(sum);
    }
}
