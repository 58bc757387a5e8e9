using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Means and deviations of sparse columns, in two passes over the stored entries.</summary>
internal static class SparseMoments
{
    /// <inheritdoc cref="LineStore.Moments"/>
    [MethodImpl(Simd.Hot)]
    public static void Compute(SparseStore store, bool byColumn, ReadOnlySpan<double> weights, Span<double> means, Span<double> deviations)
    {
        var tallies = new Tally[means.Length];
        for (int line = 0; line < store.Count; line++)
        {
            SparseLine entries = store.Line(line);
            if (byColumn)
            {
                Tally tally = default;
                for (int e = 0; e < entries.Indices.Length; e++) tally.Add(entries.Values[e], weights[entries.Indices[e]]);
                tallies[line] = tally;
                continue;
            }

            for (int e = 0; e < entries.Indices.Length; e++) tallies[entries.Indices[e]].Add(entries.Values[e], weights[line]);
        }

        int weighted = Vectors.CountNonzeros(weights);
        for (int j = 0; j < means.Length; j++)
        {
            ref Tally tally = ref tallies[j];
            double absent = tally.Count == weighted ? 0 : Math.Max(0, 1 - tally.Weight);
            means[j] = tally.Pivot + (tally.Sum - absent * tally.Pivot);
            double spread = tally.Spread + absent * Math.Abs(tally.Pivot);
            tally.Spread = spread > 0 ? 1 / spread : 0; // From here on, the scale that keeps squares in range.
            deviations[j] = absent * Square(means[j] * tally.Spread);
        }

        for (int line = 0; line < store.Count; line++)
        {
            if (byColumn)
            {
                deviations[line] += store.WeighLine(line, means[line], tallies[line].Spread, weights);
                continue;
            }

            SparseLine entries = store.Line(line);
            for (int e = 0; e < entries.Indices.Length; e++)
            {
                int j = entries.Indices[e];
                if (weights[line] != 0) deviations[j] += weights[line] * Square((entries.Values[e] - means[j]) * tallies[j].Spread);
            }
        }

        for (int j = 0; j < means.Length; j++) deviations[j] = tallies[j].Spread > 0 ? Math.Sqrt(deviations[j]) / tallies[j].Spread : 0;
    }

    private static double Square(double value) => value * value;

    /// <summary>Sums measured from the first entry with weight, so that they are exactly 0 for a constant column.</summary>
    private struct Tally
    {
        public double Pivot, Sum, Spread, Weight;
        public int Count;

        [MethodImpl(Simd.Inline)]
        public void Add(double value, double weight)
        {
            if (weight != 0 && Count++ == 0) Pivot = value;
            double term = weight * (value - Pivot);
            (Sum, Spread, Weight) = (Sum + term, Spread + Math.Abs(term), Weight + weight);
        }
    }
}
