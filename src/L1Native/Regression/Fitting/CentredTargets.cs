namespace L1Native;

/// <summary>The targets less their offsets and their centre. Without an intercept, the centre is 0.</summary>
internal readonly record struct CentredTargets(double[] Values, double Centre)
{
    public static CentredTargets AboutMean(FitJob job)
    {
        double[] values = LessOffsets(job);
        return Subtract(values, job.Options.Intercept ? job.Statistics.Mean(values) : 0);
    }

    public static CentredTargets AboutMedian(FitJob job)
    {
        double[] values = LessOffsets(job);
        return Subtract(values, job.Options.Intercept ? job.Statistics.Median(values) : 0);
    }

    private static double[] LessOffsets(FitJob job)
    {
        double[] values = job.Targets.AsSpan().ToArray();
        Vectors.AddScaled(-1, job.Options.Offsets.Span, values);
        return values;
    }

    private static CentredTargets Subtract(double[] values, double centre)
    {
        Vectors.Scale(1, values, values, -centre);
        return new CentredTargets(values, centre);
    }
}
