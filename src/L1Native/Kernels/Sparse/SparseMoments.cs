using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Means and deviations of sparse columns, in two sweeps. A stored column is still in cache for its second.
/// </summary>
internal static class SparseMoments
{
    /// <inheritdoc cref="LineStore.Moments"/>
    public static void Compute(
        SparseStore store,
        bool byColumn,
        ReadOnlySpan<double> weights,
        Span<double> means,
        Span<double> deviations
    )
    {
        int weightedRows = Vectors.CountNonzeros(weights);
        if (byColumn)
        {
            var job = new ColumnJob(store, weights, weightedRows, means, deviations);
            ThreadTeam.Run(ref job, ThreadTeam.PartsFor(store.Entries, SparseStore.EntriesPerThread));
        }
        else
        {
            AcrossRows(store, weights, weightedRows, means, deviations);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AcrossRows(
        SparseStore store,
        ReadOnlySpan<double> weights,
        int weightedRows,
        Span<double> means,
        Span<double> deviations
    )
    {
        var tallies = new Tally[means.Length];
        for (int row = 0; row < store.Count; row++)
        {
            SparseLine line = store.Line(row);
            Interruption.CountEntries(line.Indices.Length);
            for (int e = 0; e < line.Indices.Length; e++)
                tallies[line.Indices[e]].Add(line.Values[e], weights[row]);
        }

        for (int j = 0; j < means.Length; j++)
            means[j] = tallies[j].FinishMean(weightedRows);

        for (int row = 0; row < store.Count; row++)
        {
            SparseLine line = store.Line(row);
            Interruption.CountEntries(line.Indices.Length);
            for (int e = 0; e < line.Indices.Length; e++)
                tallies[line.Indices[e]].AddSquare(line.Values[e], weights[row]);
        }

        for (int j = 0; j < means.Length; j++)
            deviations[j] = tallies[j].Deviation;
    }

    private readonly ref struct ColumnJob(
        SparseStore store,
        ReadOnlySpan<double> weights,
        int weightedRows,
        Span<double> means,
        Span<double> deviations
    ) : IParallelJob
    {
        private readonly ReadOnlySpan<double> weights = weights;
        private readonly Span<double> means = means;
        private readonly Span<double> deviations = deviations;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            ReadOnlySpan<double> w = weights;
            bool isEven = !w.IsEmpty && w[1..].SequenceEqual(w[..^1]);
            int first = store.ShareStart(part, parts);
            int end = store.ShareStart(part + 1, parts);
            for (int column = first; column < end; column++)
            {
                SparseLine line = store.Line(column);
                Interruption.CountEntries(line.Indices.Length);
                bool isMeasured = isEven
                    ? QuickMoments.TryMeasure(line.Values, w[0], out means[column], out deviations[column])
                    : QuickMoments.TryMeasure(line, w, out means[column], out deviations[column]);
                if (isMeasured)
                    continue;

                Tally tally = default;
                for (int e = 0; e < line.Indices.Length; e++)
                    tally.Add(line.Values[e], w[line.Indices[e]]);
                means[column] = tally.FinishMean(weightedRows);

                for (int e = 0; e < line.Indices.Length; e++)
                    tally.AddSquare(line.Values[e], w[line.Indices[e]]);
                deviations[column] = tally.Deviation;
            }
        }
    }

    /// <summary>
    /// Sums measured from the first entry with weight, which keeps a large offset's digits and a constant column's
    /// exact 0.
    /// </summary>
    private struct Tally
    {
        /// <summary>A floor under the spread that keeps its inverse finite.</summary>
        private const double LeastSpread = 1e-305;

        private double pivot;
        private double offset; // The mean, less the pivot.
        private double spread; // The mean distance from the pivot.
        private double storedWeight;
        private double scale;
        private double squares; // The variance, times the scale squared.
        private int count; // Stored entries with weight.

        public readonly double Deviation => scale > 0 ? Math.Sqrt(squares) / scale : 0;

        [MethodImpl(Simd.Inline)]
        public void Add(double value, double weight)
        {
            if (weight != 0)
            {
                if (count == 0)
                    pivot = value;
                count++;
            }

            double term = weight * (value - pivot);
            offset += term;
            spread += Math.Abs(term);
            storedWeight += weight;
        }

        /// <summary>Takes in the zeros that are not stored, and picks a scale that keeps squares in range.</summary>
        [MethodImpl(Simd.Inline)]
        public double FinishMean(int weightedRows)
        {
            double absent = count == weightedRows ? 0 : Math.Max(0, 1 - storedWeight);
            offset -= absent * pivot;
            spread += absent * Math.Abs(pivot);
            scale = spread > 0 ? 1 / Math.Max(spread, LeastSpread) : 0;
            AddSquare(0, absent);
            return pivot + offset;
        }

        [MethodImpl(Simd.Inline)]
        public void AddSquare(double value, double weight)
        {
            double distance = (value - pivot - offset) * scale;
            if (weight != 0)
                squares += weight * distance * distance;
        }
    }
}
