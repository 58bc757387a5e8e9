namespace L1Native;

/// <summary>Measures how far each row's features lie outside the bulk of their columns.</summary>
internal static class Outlyingness
{
    /// <summary>A column's medians take over a hundred passes, so only about this many entries are examined.</summary>
    private const double MostEntries = 4e6;

    /// <summary>However many rows there are, this many columns are.</summary>
    private const int LeastColumns = 24;

    /// <summary>
    /// A quick look takes this many, and finds far rows if this share of the weight has this sum or more.
    /// </summary>
    private const int GlancedColumns = 6;
    private const double LeastFarShare = 0.02;
    private const double LeastFarSum = 4;

    /// <summary>Each row's sum of squared excesses over the limit for an outlier, in robust deviations.</summary>
    public static double[] Of(Design design) =>
        On(design, Math.Max(LeastColumns, MostEntries / design.Job.Shape.TotalRows));

    /// <summary>Whether a quick look finds enough far rows to capture a fit.</summary>
    public static bool IsSuspect(Design design) =>
        design.Job.Statistics.Mean(Array.ConvertAll(On(design, GlancedColumns), sum => sum >= LeastFarSum ? 1.0 : 0))
        >= LeastFarShare;

    private static double[] On(Design design, double mostColumns)
    {
        FitJob job = design.Job;
        int[] chosen = MostRelevantColumns(design, (int)Math.Min(design.Features, mostColumns));
        double[] sums = new double[job.Matrix.Rows];
        if (chosen.Length == 0)
            return sums;

        ColumnSubset source = job.FewColumnsOf(design.View, chosen);
        using var unitVector = new Scratch(chosen.Length);
        using var column = new Scratch(sums.Length);
        for (int k = 0; k < chosen.Length && !job.Deadline.HasPassed(); k++)
        {
            Vectors.Scatter([k], [1], unitVector.Span);
            source.Apply(unitVector.Span, column.Span);
            AddExcesses(job.Statistics, column.Span, sums);
        }

        return sums;
    }

    /// <summary>Far rows can capture a fit only through columns that they make the target seem to follow.</summary>
    private static int[] MostRelevantColumns(Design design, int count)
    {
        FitJob job = design.Job;

        double[] weightedTargets = CentredTargets.AboutMedian(job).Values;
        Vectors.Multiply(weightedTargets, job.Weights, weightedTargets);
        double[] keys = new double[design.View.Columns];
        job.AllColumnsOf(design.View).ApplyAdjoint(weightedTargets, keys);
        return [.. Enumerable.Range(0, design.Features).OrderByDescending(k => Math.Abs(keys[k])).Take(count).Order()];
    }

    /// <summary>A column that mostly holds one value, as an indicator does, has no bulk to lie outside of.</summary>
    private static void AddExcesses(RowStatistics statistics, Span<double> column, double[] sums)
    {
        Vectors.Scale(1, column, column, -statistics.Median(column));
        Vectors.Magnitudes(column, column);
        double deviation = statistics.Median(column) / RowStatistics.NormalMedian;
        for (int i = 0; i < sums.Length && deviation > 0; i++)
        {
            double excess = Math.Max(0, column[i] / deviation - RowStatistics.OutlierDeviations);
            sums[i] += excess * excess;
        }
    }
}
