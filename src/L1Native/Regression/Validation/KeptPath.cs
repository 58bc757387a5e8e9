namespace L1Native;

/// <summary>
/// Fits all the rows at the lambdas of a finished cross-validation, for a caller who wants every model.
/// </summary>
internal static class KeptPath
{
    public static void Fit(FitJob job, CrossValidationResult curve, FitResult chosen)
    {
        FitOptions quiet = job.Options with
        {
            KeepPath = false,
            ChooseRelax = false,
            Relax = chosen.Relax,
            L1Ratio = chosen.L1Ratio,
            L1Ratios = default,
            Start = default,
            Checkpoint = null,
            OnIteration = null,
            OnProgress = null,
        };
        double[] lambdas = [.. curve.Points.Select(point => point.Lambda)];
        curve.Path = new PathCall(job.With(quiet with { Lambdas = lambdas })) { IsAskedFor = false }.Run();

        // A fit of its own has what a path's point lacks: its own blend, its search over starts and its baseline.
        CrossValidationPoint sparser = curve.Points.First(point => point.Lambda == curve.OneStandardErrorLambda);
        FitResult fit =
            sparser.Lambda == chosen.Lambda
                ? chosen
                : new FitCall(job.With(quiet with { Lambda = sparser.Lambda, Relax = sparser.Relax })).Run();
        curve.OneStandardErrorModel = fit.Status == SolveStatus.Converged ? fit.Model : null;
    }
}
