namespace L1Native;

/// <summary>
/// The options that decide a fit's answer, each under the name that messages give it. Ranks must share them, and so must a checkpoint and
/// the call that resumes it. Saved checkpoints hold these names: a new option belongs here only while it is set.
/// </summary>
internal static class Settings
{
    private const double Unset = double.NaN;

    public static (string Name, ulong Hash)[] Of(FitOptions options, bool isPath) =>
        [
            ("the kind of job (fit or path)", Flag(isPath)),
            ("the loss", Digest.OfText(options.Loss?.Name)),
            ("the loss's parameter", Digest.Of(options.Loss?.Parameter ?? Unset)),
            ("lambda", Digest.Of(options.Lambda ?? Unset, options.LambdaRatio ?? Unset)),
            ("the l1 ratio", Digest.Of(options.L1Ratio)),
            ("standardisation", Flag(options.Standardize)),
            ("the intercept", Flag(options.Intercept)),
            ("the number of lambdas", Digest.Of(options.PathCount)),
            ("the minimum ratio", Digest.Of(options.MinRatio ?? Unset)),
            ("the list of lambdas", Digest.Of(options.Lambdas.Span)),
            ("the number of folds", Digest.Of(options.Folds)),
            ("the number of starts", Digest.Of(options.Starts ?? Unset)),
            ("the solver", Digest.Of((int)options.Method)),
            ("the tolerance", Digest.Of(options.Tolerance ?? Unset)),
            ("the curvature tolerance", Digest.Of(options.CurvatureTolerance ?? Unset)),
            ("the iteration limit", Digest.Of(options.MaxIterations ?? Unset)),
            ("the seed", Digest.Of(options.Seed)),
            ("the start", Digest.Of(options.Start.Span)),
            ("the penalty factors", Digest.Of(options.PenaltyFactors.Span)),
            ("stopping after the first phase", Flag(options.FirstPhaseOnly)),
            (
                "the paper's parameters",
                options.Paper is not { } paper
                    ? 0
                    : Digest.Of(
                        paper.Beta ?? Unset,
                        paper.ProximalDecrease,
                        paper.Decrease ?? Unset,
                        paper.NewtonBacktrack,
                        paper.CurvatureBacktrack,
                        paper.Zeta,
                        paper.Delta,
                        paper.TauHat ?? Unset,
                        paper.OracleFailureProbability,
                        paper.HessianNormBound ?? Unset
                    )
            ),
        ];

    public static ulong Flag(bool holds) => holds ? 1u : 0;
}
