namespace L1Native;

/// <summary>
/// The options that decide a fit's answer. Ranks must share them, and so must a checkpoint and the call that resumes
/// it. Saved checkpoints hold these names and hashes, so a new option belongs here only while it is set.
/// </summary>
internal static class Settings
{
    private const double Unset = double.NaN;

    /// <summary>Ranks include the unset options too, since their lists must be equally long.</summary>
    public static NamedDigest[] Of(FitOptions options, JobKind kind, bool includesUnset = false) =>
        [
            new("the kind of job (fit or path)", (ulong)kind),
            new("the loss", Digest.OfText(options.Loss?.Name)),
            new("the loss's parameter", Digest.Of(options.Loss?.Parameter ?? Unset)),
            new("lambda", Digest.Of(options.Lambda ?? Unset, options.LambdaRatio ?? Unset)),
            new("the l1 ratio", Digest.Of(options.L1Ratio)),
            new("standardisation", Digest.OfFlag(options.Standardize)),
            new("the intercept", Digest.OfFlag(options.Intercept)),
            new("the number of lambdas", Digest.Of(options.PathCount)),
            new("the minimum ratio", Digest.Of(options.MinRatio ?? Unset)),
            new("the list of lambdas", Digest.Of(options.Lambdas.Span)),
            new("the number of folds", Digest.Of(options.Folds)),
            new("the number of starts", Digest.Of(options.Starts ?? Unset)),
            new("the solver", Digest.Of((int)options.Method)),
            new("the tolerance", Digest.Of(options.Tolerance ?? Unset)),
            new("the curvature tolerance", Digest.Of(options.CurvatureTolerance ?? Unset)),
            new("the iteration limit", Digest.Of(options.MaxIterations ?? Unset)),
            new("the seed", Digest.Of(options.Seed)),
            new("the start", Digest.Of(options.Start.Span)),
            new("the penalty factors", Digest.Of(options.PenaltyFactors.Span)),
            new("stopping after the first phase", Digest.OfFlag(options.FirstPhaseOnly)),
            new("the paper's parameters", options.Paper is null ? 0 : HashOf(options.Paper)),
            .. Optional(options).Where(setting => includesUnset || setting.IsSet).Select(setting => setting.Digest),
        ];

    private static (bool IsSet, NamedDigest Digest)[] Optional(FitOptions options) =>
        [
            (!options.LowerBounds.IsEmpty, new("the lower bounds", HashOf(options.LowerBounds.Span))),
            (!options.UpperBounds.IsEmpty, new("the upper bounds", HashOf(options.UpperBounds.Span))),
            (
                options.Shape != PenaltyShape.L1,
                new("the shape", Digest.Of((int)options.Shape, PenaltyRules.ConcavityOf(options)))
            ),
            (!options.Groups.IsEmpty, new("the groups", Digest.Of([options.GroupRatio, .. options.Groups.ToArray()]))),
            (
                options.Relax != 1 || options.ChooseRelax,
                new("the relaxation", Digest.Of(Relaxation.SharesFor(options)))
            ),
            (options.FoldScheme != FoldScheme.ByRow, new("the fold scheme", Digest.Of((int)options.FoldScheme))),
            (
                options.Loss?.Ties is not null,
                new("the rule for ties", Digest.OfFlag(options.Loss?.Ties == Ties.Breslow))
            ),
            (options.Score is not null, new("the score", Digest.OfText(options.Score?.Name))),
            (options.GapTolerance is not null, new("the gap tolerance", Digest.Of(options.GapTolerance ?? Unset))),
            (options.Holdout is not null, new("the holdout", Digest.Of(options.Holdout ?? Unset))),
            // A checkpoint's curve serves all of these, or else it is refused beside them.
            (false, new("the list of l1 ratios", HashOf(options.L1Ratios.Span))),
            (false, new("the nested score", Digest.OfFlag(options.Nested))),
            (false, new("stability", Digest.Of(options.Stability ?? Unset, options.StabilitySize ?? Unset))),
            (false, new("keeping predictions", Digest.OfFlag(options.KeepPredictions))),
            (false, new("the choice of lambda", Digest.Of((int)options.Select))),
            (false, new("keeping the path", Digest.OfFlag(options.KeepPath))),
        ];

    private static ulong HashOf(ReadOnlySpan<double> list) => Digest.Of([list.Length, .. list]);

    private static ulong HashOf(PaperParameters paper) =>
        Digest.Of(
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
        );
}
