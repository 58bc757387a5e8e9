using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Means and deviations of dense columns in one pass. Entries are measured from those of the heaviest row, which avoids
/// cancellation and makes a constant column's deviation exactly 0.
/// </summary>
internal static class DenseMoments<T> where T : unmanaged
{
    /// <inheritdoc cref="LineStore.Moments"/>
    public static void Compute(DenseStore<T> store, bool byColumn, ReadOnlySpan<double> weights, Span<double> means, Span<double> deviations)
    {
        var job = new Job(store, byColumn, weights, weights.IndexOf(Vectors.MaxAbs(weights)), means, deviations);
        ThreadTeam.Run(ref job, ThreadTeam.PartsFor(store.Entries, 100_000));
    }

    private ref struct Job(DenseStore<T> store, bool byColumn, ReadOnlySpan<double> weights, int pivotRow, Span<double> means, Span<double> deviations)
        : IParallelJob, IKernel
    {
        private readonly ReadOnlySpan<double> weights = weights;
        private readonly Span<double> means = means, deviations = deviations;
        private int from, to;

        public readonly void Run(int part, int parts)
        {
            Job share = this;
            (share.from, share.to) = ThreadTeam.Share(means.Length, part, parts);
            if (byColumn) Simd.Run(ref share, weights.Length);
            else share.AcrossRows();
        }

        [MethodImpl(Simd.Hot)]
        public readonly void Run<V>() where V : struct, ISimd<V>
        {
            var cursor = new LineCursor<T>(store);
            nint last = weights.Length - V.Width, whole = (weights.Length - 1) / V.Width * V.Width;
            ref double w = ref Simd.Start(weights, weights.Length);
            V endWeights = V.IfLess(V.Lanes, V.Of(whole - last), default, V.Load(ref w, last));
            for (int column = from; column < to; column++)
            {
                ref T line = ref cursor.Find(column);
                V pivot = V.Of(Scalar.Load(ref line, pivotRow).Raw), end = V.Load(ref line, last) - pivot;
                V first = end * endWeights, second = first * end, spread = V.Abs(first);
                for (nint i = 0; i < whole; i += V.Width)
                {
                    V entry = V.Load(ref line, i) - pivot, weighted = entry * V.Load(ref w, i);
                    first += weighted;
                    second += weighted * entry;
                    spread += V.Abs(weighted);
                }

                Finish(column, V.Lane(pivot, 0), V.Sum(first), V.Sum(second), V.Sum(spread));
            }
        }

        private readonly void AcrossRows()
        {
            int count = to - from;
            using var sums = new Scratch(3 * count);
            sums.Span.Clear();
            ReadOnlySpan<T> pivots = store.Line(pivotRow)[from..to];
            for (int row = 0; row < weights.Length; row++) Simd.Sum(new RowLoop(store.Line(row)[from..to], pivots, weights[row], sums.Span), count);
            for (int k = 0; k < count; k++) Finish(from + k, Entry(pivotRow, from + k), sums.Span[k], sums.Span[count + k], sums.Span[2 * count + k]);
        }

        private readonly double Entry(int row, int column) =>
            Scalar.Load(ref Simd.Start(byColumn ? store.Line(column)[row..] : store.Line(row)[column..], 1), 0).Raw;

        [MethodImpl(Simd.Inline)]
        private readonly void Finish(int column, double pivot, double first, double second, double spread)
        {
            means[column] = pivot + first;
            bool squaresAreSafe = spread is 0 or (> 1e-120 and < 1e120);
            deviations[column] = squaresAreSafe ? Math.Sqrt(Math.Max(0, second - first * first)) : ScaledDeviation(column, pivot + first, spread);
        }

        private readonly double ScaledDeviation(int column, double mean, double spread)
        {
            double sum = 0;
            for (int row = 0; row < weights.Length; row++)
            {
                double entry = (Entry(row, column) - mean) / spread;
                sum += weights[row] * entry * entry;
            }

            return spread * Math.Sqrt(sum);
        }
    }

    private readonly ref struct RowLoop(ReadOnlySpan<T> row, ReadOnlySpan<T> pivots, double weight, Span<double> sums) : ILoop
    {
        private readonly ref T row = ref Simd.Start(row, row.Length), pivots = ref Simd.Start(pivots, row.Length);
        private readonly ref double sums = ref Simd.Start<double>(sums, 3 * row.Length);
        private readonly nint count = row.Length;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i) where V : struct, ISimd<V>
        {
            V entry = V.Load(ref row, i) - V.Load(ref pivots, i), weighted = entry * V.Of(weight);
            V.Store(V.Load(ref sums, i) + weighted, ref sums, i);
            V.Store(V.Fma(weighted, entry, V.Load(ref sums, count + i)), ref sums, count + i);
            V.Store(V.Load(ref sums, 2 * count + i) + V.Abs(weighted), ref sums, 2 * count + i);
            return default;
        }
    }
}
