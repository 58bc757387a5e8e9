namespace L1Native;

/// <summary>Estimates the noise in the clean rows, for a robust loss that was given no parameter.</summary>
internal static class NoiseScale
{
    private const int MaxRounds = 25;

    /// <summary>
    /// Alternates a Huber lasso with the robust deviation of its residuals, as the scaled lasso does. Lambda follows that deviation at half
    /// the universal threshold, which neither fits the noise nor leaves much signal in the residuals.
    /// </summary>
    public static Loss Complete(Design design)
    {
        FitJob job = design.Job;
        Loss loss = job.Options.Loss;
        if (!loss.IsRobust || loss.Parameter is not null)
            return loss;
        if (!job.Options.Standardize)
            design = new Design(job, design.Moments, standardize: true);
        double[] residuals = new double[job.Matrix.Rows];
        Response.CentreTargets(job, robust: true, residuals);
        double scale = Deviation(job, residuals),
            floor = 1e-6 * scale,
            rows = 1 / job.Ranks.Sum(Vectors.SquaredNorm(job.Weights));
        if (scale == 0)
            return loss.WithNoiseScale(1);
        Fitter? fitter = null;
        for (int round = 0; round < MaxRounds && !job.Deadline.HasPassed(); round++)
        {
            var next = new Fitter(design, new Response(job, Loss.Huber().WithNoiseScale(scale)), l1Ratio: 1);
            if (fitter is not null)
                next.StartFrom(fitter);
            fitter = next;

            // The scale enters the objective, so a tight tolerance must pin it down too, whatever the storage or the shards.
            int used =
                fitter
                    .Sketch(
                        scale * Math.Sqrt(0.5 * Math.Log(design.Features + 1) / rows),
                        job.Options.Tolerance ?? 1e-7
                    )
                    .Nonzeros + (design.HasIntercept ? 1 : 0);
            if (used > 0.6 * rows)
                break; // So close a fit says nothing about the noise.
            Vectors.Combine(
                fitter.Response.Unit,
                fitter.Part.Rows.Targets,
                -fitter.Response.Unit,
                fitter.Part.Z,
                residuals
            );
            double before = scale;
            scale = Math.Clamp(Deviation(job, residuals) / Math.Sqrt(1 - used / rows), floor, before);
            if (scale > 0.97 * before)
                break;
        }

        return loss.WithNoiseScale(scale);
    }

    /// <summary>Where over half the residuals are 0, the robust deviation is too, and the rest must set the scale.</summary>
    private static double Deviation(FitJob job, double[] residuals) =>
        job.Statistics.RobustDeviation(residuals) is > 0 and var robust
            ? robust
            : job.Statistics.RootMeanSquare(residuals);
}
