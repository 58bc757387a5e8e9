namespace L1Native;

/// <summary>Estimates the noise in the clean rows, for a robust loss that was given no parameter.</summary>
internal static class NoiseScale
{
    /// <summary>Bounds the work where the scale keeps falling, as it does on data without noise.</summary>
    private const int MaxRounds = 25;

    /// <summary>The scale has settled once a round leaves more than this share of it.</summary>
    private const double SettledShare = 0.97;

    /// <summary>
    /// The scale stays above this share of the targets' own, so that an exact fit cannot take it to 0.
    /// </summary>
    private const double LeastShare = 1e-6;

    /// <summary>
    /// A refined scale under this share of Huber's has found tied targets, such as zeros, and not noise.
    /// </summary>
    private const double CollapsedShare = 0.1;

    /// <summary>A fit with more parameters a row than this is so close that it says nothing about the noise.</summary>
    private const double MostParametersPerRow = 0.6;

    /// <summary>
    /// The scale enters the objective, so a tight tolerance must pin it down too, whatever the storage or the shards.
    /// </summary>
    private const double LoosestTolerance = 1e-7;

    /// <summary>
    /// Alternates a Huber lasso with the robust deviation of its residuals, as the scaled lasso does.
    /// </summary>
    public static double Estimate(Design design)
    {
        FitJob job = design.Job;
        double scale = Deviation(job, CentredTargets.AboutMedian(job).Values);
        if (scale == 0)
            return 1; // The targets are constant, and any scale will do.

        double floor = LeastShare * scale;
        double rows = job.Statistics.EffectiveRows();
        double tolerance = job.Options.Tolerance ?? LoosestTolerance;
        Fitter? fitter = null;
        for (int round = 0; round < MaxRounds; round++)
        {
            if (job.Deadline.HasPassed())
                break;

            fitter = CreateHuberLasso(design, scale, start: fitter);
            Outcome outcome = fitter.SolveLoosely(HalfUniversalThreshold(scale, design.Features, rows), tolerance);
            int parameters = outcome.Nonzeros + (design.HasIntercept ? 1 : 0);
            if (parameters > MostParametersPerRow * rows)
                break;

            // Each fitted parameter has taken one degree of freedom from the residuals.
            double estimate = ResidualDeviation(fitter) / Math.Sqrt(1 - parameters / rows);
            double previous = scale;
            scale = Math.Clamp(estimate, floor, previous);
            if (scale > SettledShare * previous)
                break;
        }

        // Outliers still sway Huber's fit, which on wide data can leave the scale several times too large. A loss
        // that is to ignore them takes its scale from the other rows alone.
        if (job.Options.Loss.IsConvex || fitter is null || job.Deadline.HasPassed())
            return scale;

        double[] misfits = [.. job.Targets.Select((target, row) => Math.Abs(target - fitter.PredictionOf(row)))];
        double refined = new TrimmedSearch(design).Refine(misfits, scale).Noise;
        return refined > CollapsedShare * scale ? refined : scale;
    }

    private static Fitter CreateHuberLasso(Design design, double scale, Fitter? start)
    {
        var fitter = Fitter.CreateLasso(design, Loss.Huber().WithNoiseScale(scale));
        if (start is not null)
            fitter.StartFrom(start);
        return fitter;
    }

    /// <summary>
    /// Half of sigma sqrt(2 log p / n): a lambda that neither fits the noise nor leaves much signal in the residuals.
    /// </summary>
    public static double HalfUniversalThreshold(double scale, int features, double rows) =>
        scale * Math.Sqrt(0.5 * Math.Log(features + 1) / rows);

    /// <summary>In the data's units.</summary>
    private static double ResidualDeviation(Fitter fitter)
    {
        double[] targets = fitter.Response.Rows.Targets;
        double unit = fitter.Response.Unit;
        using var residuals = new Scratch(targets.Length);
        Vectors.Combine(unit, targets, -unit, fitter.Predictions, residuals.Span);
        return Deviation(fitter.Job, residuals.Span);
    }

    /// <summary>Where over half the residuals are 0, the robust deviation is too, and the rest set the scale.</summary>
    public static double Deviation(FitJob job, ReadOnlySpan<double> residuals)
    {
        double robust = job.Statistics.RobustDeviation(residuals);
        return robust > 0 ? robust : job.Statistics.RootMeanSquare(residuals);
    }
}
