namespace L1Native;

/// <summary>
/// What to fit: the weighted mean of the loss, plus lambda times the sum over columns of p (a |s w| + (1 - a) (s w)^2 / 2).
/// There, w is a column's coefficient, p its penalty factor, s its standard deviation, and a the l1 ratio.
/// <see cref="SolverOptions.Start"/> holds one coefficient for each column, and perhaps then the intercept.
/// </summary>
public sealed record FitOptions : SolverOptions
{
    /// <summary>The loss on each row.</summary>
    public Loss Loss { get; init; } = Loss.Squared;

    /// <summary>The weight of the penalty. With neither this nor <see cref="LambdaRatio"/>, cross-validation chooses it.</summary>
    public double? Lambda { get; init; }

    /// <summary>Lambda as a share of lambdaMax, the smallest lambda at which every penalised coefficient is 0.</summary>
    public double? LambdaRatio { get; init; }

    /// <summary>From 0 (ridge) to 1 (lasso).</summary>
    public double L1Ratio { get; init; } = 1;

    /// <summary>Whether the penalty weighs each coefficient by its column's standard deviation. Coefficients come back in the data's units either way.</summary>
    public bool Standardize { get; init; } = true;

    /// <summary>Whether to fit an unpenalised intercept.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>A weight, 0 or more, for each row. Only their ratios matter.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    /// <summary>A number for each row, added to its linear prediction: the log of an exposure, say.</summary>
    public ReadOnlyMemory<double> Offsets { get; init; }

    /// <summary>The number of lambdas on a path, or in cross-validation.</summary>
    public int PathCount { get; init; } = 100;

    /// <summary>The last of those lambdas as a share of lambdaMax: by default 0.01 with more columns than rows, and otherwise 0.0001.</summary>
    public double? MinRatio { get; init; }

    /// <summary>Decreasing lambdas to use in place of that geometric sequence.</summary>
    public ReadOnlyMemory<double> Lambdas { get; init; }

    /// <summary>The number of cross-validation folds, or of rows if that is less.</summary>
    public int Folds { get; init; } = 10;

    /// <summary>Each row's fold, numbered from 0, in place of random folds.</summary>
    public ReadOnlyMemory<int> FoldIndices { get; init; }

    /// <summary>
    /// How many starting points a nonconvex loss screens: by default 50, but 1 with a given start or one of the paper's methods.
    /// The result is the best found, which need not be the global minimum.
    /// </summary>
    public int? Starts { get; init; }

    /// <summary>
    /// Joins processes that each hold some of the rows. They must all make the same call, and all get the same answer. They take rank 0's seed and
    /// the fewest threads, and stop together when any one is cancelled or out of time. Other options that differ are refused.
    /// </summary>
    public IReducer? Reducer { get; init; }

    /// <summary>
    /// A file in which a path or cross-validation keeps its finished lambdas, and from which the same call resumes. It stays when the call ends.
    /// One from other data or options is refused with an <see cref="ArgumentException"/>, and one that cannot be read or written throws an <see cref="IOException"/>.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>Called with the share of a path or cross-validation that is done, from 0 to 1.</summary>
    public Action<double>? OnProgress { get; init; }

    internal void Validate(int rows, int columns)
    {
        Validate();
        Require.That(Loss is not null, "The loss must not be null.");
        Require.That(Lambda is null || LambdaRatio is null, "Give lambda or the lambda ratio, not both.");
        Require.That(
            Checkpoint is null || (Lambda ?? LambdaRatio) is null,
            "A checkpoint needs a path or cross-validation: a fit at one lambda has nothing to resume from."
        );
        if (Lambda is double lambda)
            Require.Value(lambda is >= 0 and < double.PositiveInfinity, lambda, "Lambda", "finite and not negative");
        if (LambdaRatio is double ratio)
            Require.Value(
                ratio is >= 0 and < double.PositiveInfinity,
                ratio,
                "The lambda ratio",
                "finite and not negative"
            );
        if (MinRatio is double least)
            Require.Value(least is > 0 and < 1, least, "The minimum ratio", "between 0 and 1");
        if (Starts is int starts)
            Require.Value(starts >= 1, starts, "The number of starts", "1 or more");
        Require.Value(L1Ratio is >= 0 and <= 1, L1Ratio, "The l1 ratio", "from 0 to 1");
        Require.Value(PathCount is >= 1 and <= 1_000_000, PathCount, "The number of lambdas", "from 1 to 1,000,000");
        Require.Value(Folds >= 2, Folds, "The number of folds", "2 or more");
        if (!Weights.IsEmpty)
            Require.Length(Weights.Length, rows, "The list of weights");
        if (!Offsets.IsEmpty)
            Require.Length(Offsets.Length, rows, "The list of offsets");
        if (!FoldIndices.IsEmpty)
            Require.Length(FoldIndices.Length, rows, "The list of folds");
        if (!PenaltyFactors.IsEmpty)
            Require.Length(PenaltyFactors.Length, columns, "The list of penalty factors");
        if (!Start.IsEmpty && Start.Length != columns + 1)
            Require.Length(Start.Length, columns, "The start");
        Require.Finite(Weights.Span, "Weights", least: 0);
        Require.Finite(Offsets.Span, "Offsets");
        Require.Finite(Start.Span, "The start");
        Require.Finite(Lambdas.Span, "Lambdas", least: 0);
        ValidateLists(PenaltyFactors.Span, Lambdas.Span, FoldIndices.Span);
    }

    private static void ValidateLists(
        ReadOnlySpan<double> factors,
        ReadOnlySpan<double> lambdas,
        ReadOnlySpan<int> folds
    )
    {
        for (int j = 0; j < factors.Length; j++)
        {
            if (!(factors[j] >= 0))
                throw Require.BadEntry("Penalty factors", j, factors[j], "0 or more");
        }

        for (int k = 1; k < lambdas.Length; k++)
        {
            if (lambdas[k] >= lambdas[k - 1])
                throw Require.BadEntry("Lambdas", k, lambdas[k], "decreasing");
        }

        for (int i = 0; i < folds.Length; i++)
        {
            if (folds[i] is < 0 or >= FoldAssignment.MaxFolds)
                throw Require.BadEntry("Fold indices", i, folds[i], $"from 0 to {FoldAssignment.MaxFolds - 1}");
        }
    }
}
