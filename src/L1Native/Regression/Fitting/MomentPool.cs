namespace L1Native;

/// <summary>
/// Combines each rank's column moments into those of all rows. It measures from the highest mean, and in units of a
/// column's spread, so that nothing cancels or overflows.
/// </summary>
internal static class MomentPool
{
    /// <summary>Overwrites this rank's moments. Its rows hold <paramref name="share"/> of the weight.</summary>
    public static void Combine(FitJob job, double share, double[] means, double[] deviations)
    {
        (double[] highestMeans, double[] spreads) = FindRanges(job.Ranks, share, means, deviations);
        double[] pooledMeans = PoolMeans(job.Ranks, share, means, highestMeans);

        // A rank adds the variance within its rows, and that of its mean about the pooled one.
        double[] variances = new double[means.Length];
        for (int j = 0; j < means.Length; j++)
        {
            double distance = double.Hypot(deviations[j], means[j] - pooledMeans[j]);
            if (share > 0 && spreads[j] > 0)
                variances[j] = share * Math.Pow(distance / spreads[j], 2);
        }

        job.Ranks.Sum(variances);
        for (int j = 0; j < means.Length; j++)
        {
            means[j] = pooledMeans[j];
            deviations[j] = spreads[j] * Math.Sqrt(variances[j]);
        }
    }

    /// <summary>
    /// A spread is the largest deviation plus the range of the means, over the ranks that have weight.
    /// </summary>
    private static ColumnRanges FindRanges(Ranks ranks, double share, double[] means, double[] deviations)
    {
        // The three lists lie end to end, so that one exchange finds all their maxima.
        const int lists = 3;
        int columns = means.Length;
        double[] maxima = new double[lists * columns];
        Span<double> highestMeans = maxima.AsSpan(0, columns);
        Span<double> negatedLowestMeans = maxima.AsSpan(columns, columns);
        Span<double> largestDeviations = maxima.AsSpan(2 * columns, columns);
        if (share > 0)
        {
            means.CopyTo(highestMeans);
            deviations.CopyTo(largestDeviations);
            for (int j = 0; j < columns; j++)
                negatedLowestMeans[j] = -means[j];
        }
        else
        {
            maxima.AsSpan().Fill(double.MinValue);
        }

        ranks.Max(maxima);
        double[] spreads = new double[columns];
        for (int j = 0; j < columns; j++)
            spreads[j] = largestDeviations[j] + (highestMeans[j] + negatedLowestMeans[j]);
        return new ColumnRanges(highestMeans.ToArray(), spreads);
    }

    private static double[] PoolMeans(Ranks ranks, double share, double[] means, double[] highestMeans)
    {
        double[] pooled = new double[means.Length];
        for (int j = 0; j < means.Length; j++)
            pooled[j] = share * (means[j] - highestMeans[j]);

        ranks.Sum(pooled);
        for (int j = 0; j < means.Length; j++)
            pooled[j] += highestMeans[j];
        return pooled;
    }

    private readonly record struct ColumnRanges(double[] HighestMeans, double[] Spreads);
}
