namespace L1Native;

/// <summary>
/// A lasso on some of the rows, with every row's residual under it. Its lambda is in proportion to the noise, as the
/// scaled lasso's is, so it needs no tuning.
/// </summary>
internal sealed class TrimmedFit
{
    /// <summary>The allowance for fitted parameters stops growing at this many a row.</summary>
    private const double MostParametersPerRow = 0.6;

    private TrimmedFit(FitJob job, double[] chosen, double noise, TrimmedFit? last)
    {
        Chosen = chosen;
        FitJob part = job.On(chosen);
        var fitter = Fitter.CreateLasso(Design.Of(part).Standardized(), Loss.Squared);
        if (last is not null)
            fitter.StartFrom(last.Model);

        double rows = part.Statistics.EffectiveRows();
        double lambdaPerNoise = NoiseScale.HalfUniversalThreshold(scale: 1, job.Shape.Columns, rows);
        Outcome outcome = fitter.SolveLoosely(lambdaPerNoise * noise);

        Model = fitter.Model();
        Optimism = 1 / Math.Sqrt(1 - Math.Min((outcome.Nonzeros + 1) / rows, MostParametersPerRow));
        Penalty = lambdaPerNoise * fitter.Response.Unit * Vectors.AbsDot(fitter.Point, fitter.Design.L1Factors);
        Misfits = new double[chosen.Length];
        for (int i = 0; i < chosen.Length; i++)
            Misfits[i] = Math.Abs(job.Targets[i] - fitter.PredictionOf(i));
    }

    /// <summary>1 for each row that it was fitted to, and 0 for the others.</summary>
    public double[] Chosen { get; }

    public SparseModel Model { get; }

    /// <summary>The size of each row's residual.</summary>
    public double[] Misfits { get; }

    /// <summary>
    /// How many times the residuals understate the noise, since each parameter took a degree of freedom.
    /// </summary>
    public double Optimism { get; }

    /// <summary>The penalty for each unit of noise, which is in the target's units.</summary>
    public double Penalty { get; }

    public static TrimmedFit Of(FitJob job, double[] chosen, double noise, TrimmedFit? last = null) =>
        new(job, chosen, noise, last);
}
