namespace L1Native;

/// <summary>
/// Finds the options that a caller set, but that a call has no use for. One that would have changed the problem is
/// refused. Any other gets a warning, since one set of options may well serve both a path and a fit.
/// </summary>
internal static class UnusedOptions
{
    private static readonly FitOptions Defaults = new();

    public static IReadOnlyList<string> OfJob(FitOptions options, JobKind kind)
    {
        var warnings = new List<string>();
        if (options.HasSingleLambda)
            Warn(warnings, [.. Grid(options), .. IdleFolds(options), .. Choice(options)], "lambda was given");
        else if (kind == JobKind.Path)
            Warn(warnings, [.. Folds(options), .. Choice(options)], "a path is not cross-validated");

        if (!options.HasSingleLambda && !options.Lambdas.IsEmpty)
            Warn(warnings, GeometricGrid(options), "the lambdas were listed");
        if (
            !options.HasSingleLambda
            && kind == JobKind.Fit
            && options is { FoldIndices.IsEmpty: false, FoldScheme: FoldScheme.ByRow }
        )
            Warn(warnings, [FoldCount(options)], "each row's fold was given");

        Warn(
            warnings,
            [new("the number of starts", options.Starts > 1 && options.Loss.IsConvex)],
            "the loss is convex"
        );
        Warn(
            warnings,
            [new("the concavity", options is { Concavity: not null, Shape: PenaltyShape.L1 })],
            "the shape is l1"
        );
        Warn(
            warnings,
            [new("the number of starts", options.Starts > 1 && options.Loss.IsBounded)],
            "the loss has its own start"
        );
        warnings.AddRange(options.WarnIfGroupRatioIsUnused());

        return warnings;
    }

    /// <summary>For fit options that were given to <see cref="L1Solver"/>.</summary>
    public static IReadOnlyList<string> OfSolver(FitOptions options, Loss? loss, double lambda)
    {
        bool lossDiffers =
            options.Loss != Defaults.Loss
            && (options.Loss?.Name != loss?.Name || options.Loss?.Parameter != loss?.Parameter);
        string refused = Names([
            new("the loss", lossDiffers),
            new("lambda", options.Lambda is double given && given != lambda),
            new("the lambda ratio", options.LambdaRatio is not null),
            new("the l1 ratio", options.L1Ratio != Defaults.L1Ratio),
            new("the shape", options.Shape != Defaults.Shape || options.Concavity is not null),
            new("the relaxation", options.Relax != Defaults.Relax || options.ChooseRelax),
            new("the weights", !options.Weights.IsEmpty),
            new("the offsets", !options.Offsets.IsEmpty),
            new("the events", !options.Events.IsEmpty),
            new("the entry times", !options.Entries.IsEmpty),
            new("the strata", !options.Strata.IsEmpty),
            new("the reducer", options.Reducer is not null),
        ]);
        Require.That(
            refused == "",
            $"L1Solver solves its problem as it stands, so it cannot honour {refused}. Use Lasso.Fit."
        );
        StudyRules.RequireNone(options, "L1Solver solves its problem as it stands, so only Lasso.Fit can honour");

        var warnings = new List<string>();
        Setting[] harmless =
        [
            new("the intercept", options.Intercept),
            new("standardisation", options.Standardize),
            .. Grid(options),
            .. Folds(options),
            .. Choice(options),
            new("the number of starts", options.Starts > 1),
            new("the feature names", options.FeatureNames is not null),
            new("the checkpoint", options.Checkpoint is not null),
            new("the progress callback", options.OnProgress is not null),
        ];
        Warn(warnings, harmless, "L1Solver solves one problem as it stands");
        return warnings;
    }

    private static Setting[] GeometricGrid(FitOptions options) =>
        [
            new("the number of lambdas", options.PathCount != Defaults.PathCount),
            new("the minimum ratio", options.MinRatio is not null),
        ];

    private static Setting[] Grid(FitOptions options) =>
        [.. GeometricGrid(options), new("the list of lambdas", !options.Lambdas.IsEmpty)];

    private static Setting FoldCount(FitOptions options) => new("the number of folds", options.Folds != Defaults.Folds);

    private static Setting[] Folds(FitOptions options) =>
        [
            FoldCount(options),
            new("the rows' folds", !options.FoldIndices.IsEmpty),
            new("the fold scheme", options.FoldScheme != Defaults.FoldScheme),
        ];

    /// <summary>At a given lambda, predictions still need folds, and other splits still follow their scheme.</summary>
    private static Setting[] IdleFolds(FitOptions options) =>
        options switch
        {
            { KeepPredictions: true } => [],
            { Holdout: not null, FoldScheme: not FoldScheme.ByRow } => [FoldCount(options)],
            { Stability: not null, FoldScheme: FoldScheme.ByGroup } => [FoldCount(options)],
            _ => Folds(options),
        };

    private static Setting[] Choice(FitOptions options) =>
        [
            new("the score", options is { Score: not null } and not { HasSingleLambda: true, Holdout: not null }),
            new("the choice of lambda", options.Select != Defaults.Select),
            new("keeping the path", options.KeepPath),
        ];

    private static void Warn(List<string> warnings, Setting[] settings, string reason)
    {
        string names = Names(settings);
        if (names != "")
            warnings.Add($"Since {reason}, {names} had no effect.");
    }

    private static string Names(Setting[] settings) =>
        string.Join(" and ", settings.Where(setting => setting.IsSet).Select(setting => setting.Name));

    private readonly record struct Setting(string Name, bool IsSet);
}
