namespace L1Native;

/// <summary>Estimates the parameter of a loss that was given none. One estimate serves every lambda and fold.</summary>
internal static class LossParameter
{
    /// <summary>With this many rows for each of at most so many columns, the pilot fit needs no penalty.</summary>
    private const double RowsPerFreeColumn = 5;
    private const int MostFreeColumns = 200;

    /// <summary>The pilot fit and the estimate settle to this, or to the user's tolerance.</summary>
    private const double LoosestTolerance = 1e-7;

    /// <summary>It takes about five rounds, unless columns keep entering and leaving the pilot fit.</summary>
    private const int MaxRounds = 25;

    /// <summary>The job's loss, with an estimate for its parameter if it lacks one.</summary>
    public static Loss Complete(Design design) =>
        design.Job.Options.Loss switch
        {
            { LacksParameter: false } whole => whole,
            ILikelihood likelihood => ByLikelihood(design.Standardized(), likelihood.FirstGuess),
            Loss robust => robust.WithNoiseScale(
                design.Job.CleanRows?.Noise ?? NoiseScale.Estimate(design.Standardized())
            ),
        };

    /// <summary>Alternates a pilot fit with the likeliest parameter at its predictions.</summary>
    private static Loss ByLikelihood(Design design, Loss loss)
    {
        FitJob job = design.Job;
        double tolerance = job.Options.Tolerance ?? LoosestTolerance;
        Fitter? previous = null;
        for (int round = 0; round < MaxRounds && !job.Deadline.HasPassed(); round++)
        {
            var pilot = Fitter.CreateLasso(design, loss);
            if (previous is not null)
                pilot.StartFrom(previous);
            pilot.SolveLoosely(PilotLambda(pilot), tolerance);
            previous = pilot;

            double before = loss.Parameter!.Value;
            loss = ((ILikelihood)loss).Likeliest(
                new RowData(job.Targets, job.Weights),
                pilot.Predictions,
                job.Ranks.Sum
            );
            if (Math.Abs(loss.Parameter!.Value - before) <= tolerance * before)
                break;
        }
        return loss;
    }

    /// <summary>The variance of a likelihood's slope is its curvature, which sets the level of the noise.</summary>
    private static double PilotLambda(Fitter pilot)
    {
        FitOptions options = pilot.Job.Options;
        int columns = pilot.Design.Features;
        double rows = pilot.Job.Statistics.EffectiveRows();
        bool hasFewColumns = columns <= Math.Min(MostFreeColumns, rows / RowsPerFreeColumn);
        if (hasFewColumns || (options.Lambda ?? options.LambdaRatio) == 0)
            return 0;

        return NoiseScale.HalfUniversalThreshold(Math.Sqrt(pilot.Response.ValueUnit), columns, rows);
    }
}
