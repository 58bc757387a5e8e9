namespace L1Native;

/// <summary>
/// Ties survival times that differ only by rounding, as those from subtracting dates do. Their order would otherwise be
/// chance, and would decide who is at risk.
/// </summary>
internal static class TiedTimes
{
    /// <summary>
    /// Neighbours within this share of the mean distinct time are tied. It is R's: the root of 2^-52.
    /// </summary>
    private const double Tolerance = 1.0 / (1 << 26);

    /// <summary>A copy of encoded times, in which each run of such neighbours has its earliest time.</summary>
    public static double[] Of(ReadOnlySpan<double> times, ReadOnlySpan<double> weights)
    {
        double[] tied = times.ToArray();
        double[] sizes = new double[times.Length];
        int[] rows = new int[times.Length];
        int count = Vectors.ListNonzeros(weights, rows);
        for (int k = 0; k < count; k++)
            sizes[k] = Math.Abs(times[rows[k]]);
        Array.Sort(sizes, rows, 0, count);

        double widestTie = Tolerance * MeanOfDistinct(sizes.AsSpan(0, count));
        for (int k = 1; k < count; k++)
        {
            if (sizes[k] - sizes[k - 1] <= widestTie)
                tied[rows[k]] = double.CopySign(tied[rows[k - 1]], tied[rows[k]]);
        }

        return tied;
    }

    private static double MeanOfDistinct(ReadOnlySpan<double> sorted)
    {
        double mean = 0;
        int count = 0;
        for (int k = 0; k < sorted.Length; k++)
        {
            if (k > 0 && sorted[k] == sorted[k - 1])
                continue;

            count++;
            mean += (sorted[k] - mean) / count;
        }

        return mean;
    }
}
