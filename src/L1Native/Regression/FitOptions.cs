namespace L1Native;

/// <summary>
/// What to fit: the weighted mean of the loss, plus lambda times the sum over columns of p (a |s w| + (1 - a) (s w)^2 /
/// 2). There, w is a column's coefficient, p its penalty factor, s its standard deviation, and a the l1 ratio.
/// <see cref="SolverOptions.Start"/> holds one coefficient for each column, and perhaps then the intercept.
/// </summary>
public sealed record FitOptions : SolverOptions
{
    /// <summary>Each fold keeps a solver of its own, so their number must have a bound.</summary>
    internal const int MaxFolds = 10_000;

    /// <summary>Each group of rows has its weight in a table.</summary>
    private const int MaxFoldGroups = 100_000_000;

    /// <summary>Each lambda keeps a model, so a count beyond this is taken for a mistake.</summary>
    private const int MaxPathCount = 1_000_000;

    /// <summary>The loss on each row.</summary>
    public Loss Loss { get; init; } = Loss.Squared;

    /// <summary>
    /// The weight of the penalty. With neither this nor <see cref="LambdaRatio"/>, cross-validation chooses it.
    /// </summary>
    public double? Lambda { get; init; }

    /// <summary>
    /// Lambda as a share of lambdaMax, the smallest lambda at which every penalised coefficient is 0.
    /// </summary>
    public double? LambdaRatio { get; init; }

    /// <summary>From 0 (ridge) to 1 (lasso).</summary>
    public double L1Ratio { get; init; } = 1;

    /// <summary>
    /// Ratios among which cross-validation chooses, on the same folds, in place of <see cref="L1Ratio"/>.
    /// </summary>
    public ReadOnlyMemory<double> L1Ratios { get; init; }

    /// <summary>
    /// The lasso's shape, or a concave one that shrinks large coefficients less. A concave fit is the best local
    /// minimum found.
    /// </summary>
    public PenaltyShape Shape { get; init; }

    /// <summary>
    /// The shape's G: above 1 for MCP, where the default is 3, and above 2 for SCAD, where it is 3.7.
    /// </summary>
    public double? Concavity { get; init; }

    /// <summary>
    /// A label for each column. Columns with the same label enter and leave the model together: their penalty is lambda
    /// a sqrt(size) times the Euclidean norm of their values of p s w. Groups take neither bounds nor a concave shape.
    /// </summary>
    public new ReadOnlyMemory<int> Groups
    {
        get => base.Groups;
        init => base.Groups = value;
    }

    /// <summary>The groups' share of the l1 penalty. Below 1, single columns can leave a group that stays.</summary>
    public new double GroupRatio
    {
        get => base.GroupRatio;
        init => base.GroupRatio = value;
    }

    /// <summary>
    /// The penalised fit's share of the model, from 0 to 1. The rest comes from the unpenalised refit on its support.
    /// The objective and the certificate are still those of the penalised fit.
    /// </summary>
    public double Relax { get; init; } = 1;

    /// <summary>
    /// Lets cross-validation choose <see cref="Relax"/> from 0, 0.25, 0.5, 0.75 and 1, along with lambda.
    /// </summary>
    public bool ChooseRelax { get; init; }

    /// <summary>
    /// Whether the penalty weighs each coefficient by its column's standard deviation. Coefficients come back in the
    /// data's units either way.
    /// </summary>
    public bool Standardize { get; init; } = true;

    /// <summary>Whether to fit an unpenalised intercept. Cox's model never has one.</summary>
    public bool Intercept { get; init; } = true;

    /// <summary>A name for each column, which the models then carry.</summary>
    public IReadOnlyList<string>? FeatureNames { get; init; }

    /// <summary>
    /// What warnings call a row, given its place from 0: its line in a file, say. By default, the first is "row 1".
    /// </summary>
    public Func<int, string>? NameOfRow { get; init; }

    /// <summary>A weight, 0 or more, for each row. Only their ratios matter.</summary>
    public ReadOnlyMemory<double> Weights { get; init; }

    /// <summary>A number for each row, added to its linear prediction: the log of an exposure, say.</summary>
    public ReadOnlyMemory<double> Offsets { get; init; }

    /// <summary>For Cox's loss: 1 for each row whose time ends in an event, and 0 for each that is censored.</summary>
    public ReadOnlyMemory<double> Events { get; init; }

    /// <summary>
    /// For Cox's loss: the time after which each row is at risk, which must be before its own time. A feature that
    /// changes in time takes a row for each of its values.
    /// </summary>
    public ReadOnlyMemory<double> Entries { get; init; }

    /// <summary>
    /// For Cox's loss: a label for each row. Only rows with the same label are compared, and each label has a baseline
    /// of its own.
    /// </summary>
    public ReadOnlyMemory<int> Strata { get; init; }

    /// <summary>The number of lambdas on a path, or in cross-validation.</summary>
    public int PathCount { get; init; } = 100;

    /// <summary>
    /// The last of those lambdas as a share of lambdaMax. By default it is 0.01 with more columns than rows, and
    /// otherwise 0.0001, or lower where the data needs it. A range that is given is never extended.
    /// </summary>
    public double? MinRatio { get; init; }

    /// <summary>Decreasing lambdas to use in place of that geometric sequence.</summary>
    public ReadOnlyMemory<double> Lambdas { get; init; }

    /// <summary>The number of cross-validation folds, or of rows if that is less.</summary>
    public int Folds { get; init; } = 10;

    /// <summary>Each row's fold, numbered from 0, in place of random folds.</summary>
    public ReadOnlyMemory<int> FoldIndices { get; init; }

    /// <summary>Whether folds hold single rows, whole groups, or the future.</summary>
    public FoldScheme FoldScheme { get; init; }

    /// <summary>
    /// What cross-validation measures. By default it is the loss, which ranks lambdas as the deviance does.
    /// </summary>
    public Score? Score { get; init; }

    /// <summary>Which of its lambdas the model is fitted at.</summary>
    public LambdaChoice Select { get; init; }

    /// <summary>
    /// Whether cross-validation goes on to fit all the rows at each of its lambdas, so that its result has every model.
    /// That costs about one more fold.
    /// </summary>
    public bool KeepPath { get; init; }

    /// <summary>
    /// Whether to predict each row from a fit that did not see it, as <see cref="FitResult.OutOfFoldPredictions"/>.
    /// That costs one solve for each fold.
    /// </summary>
    public bool KeepPredictions { get; init; }

    /// <summary>
    /// Whether to repeat the whole cross-validated choice inside each fold, for the honest score in
    /// <see cref="FitResult.Nested"/>. That costs one more cross-validation for each fold.
    /// </summary>
    public bool Nested { get; init; }

    /// <summary>
    /// The share of the rows to keep out of the fit and its choice, for the scores and intervals in
    /// <see cref="FitResult.Holdout"/>. They are whole groups or the last rows if <see cref="FoldScheme"/> says so, and
    /// otherwise random rows.
    /// </summary>
    public double? Holdout { get; init; }

    /// <summary>The number of half-samples to draw for <see cref="FitResult.Stability"/>. 100 is usual.</summary>
    public int? Stability { get; init; }

    /// <summary>
    /// How many features each half-sample chooses. By default it is the most under which at most one feature without an
    /// effect is expected to reach a share of 0.75.
    /// </summary>
    public int? StabilitySize { get; init; }

    /// <summary>
    /// How many starting points a nonconvex loss screens: by default 50, but 1 with a given start or one of the paper's
    /// methods. A concave shape tries its own few starts, unless this is 1 or a start is given. The result is the best
    /// found, which need not be the global minimum.
    /// </summary>
    public int? Starts { get; init; }

    /// <summary>
    /// Joins processes that each hold some of the rows. They must all make the same call, and all get the same answer.
    /// They take rank 0's seed and the fewest threads, and stop together when any one is cancelled or out of time.
    /// Other options that differ are refused.
    /// </summary>
    public IReducer? Reducer { get; init; }

    /// <summary>
    /// A file in which a path or cross-validation keeps its finished lambdas, and from which the same call resumes. It
    /// stays when the call ends. One from other data or options is refused with an <see cref="ArgumentException"/>, and
    /// one that cannot be read or written throws an <see cref="IOException"/>.
    /// </summary>
    public string? Checkpoint { get; init; }

    /// <summary>
    /// Called with the share of the work that is done. It never falls, and ends at 1 unless the call is cancelled or
    /// runs out of time.
    /// </summary>
    public Action<double>? OnProgress { get; init; }

    internal bool HasSingleLambda => Lambda is not null || LambdaRatio is not null;

    internal int LambdaCount => Lambdas.IsEmpty ? PathCount : Lambdas.Length;

    /// <summary>Checks the options against each other, and against this rank's data.</summary>
    internal void Validate(int rows, int columns)
    {
        Validate();
        ValidateCombinations();
        ValidateNumbers();
        ValidateLengths(rows, columns);
        ValidateEntries();
        new Bounds(this).Validate(columns);
        PenaltyRules.Validate(this, columns);
        ValidationRules.Validate(this);
        StudyRules.Validate(this, columns);
    }

    internal override IReadOnlyList<string> ReviewForSolver(Loss? loss, double lambda) =>
        UnusedOptions.OfSolver(this, loss, lambda);

    internal void ValidateForPath()
    {
        Require.That(
            !HasSingleLambda && Start.IsEmpty,
            "A path takes no single lambda and no start: give its lambdas, or their count."
        );
        Require.That(
            !ChooseRelax,
            "A path is not cross-validated, so it cannot choose how far to relax: give the share."
        );
        StudyRules.RequireNone(this, "A path is not cross-validated, so it cannot honour");
    }

    private void ValidateCombinations()
    {
        ArgumentNullException.ThrowIfNull(Loss);
        Require.That(Noise is null, "A noise level is for L1Solver. A regression takes lambda, or cross-validates.");
        Require.That(Lambda is null || LambdaRatio is null, "Give lambda or the lambda ratio, not both.");
        Require.That(
            Checkpoint is null || !HasSingleLambda,
            "A checkpoint needs a path or cross-validation: a fit at one lambda has nothing to resume from."
        );
        Require.That(
            Loss is not CustomLoss { IsConvex: false } || Starts is null or 1,
            "The search over many starts needs Student's t loss. "
                + "With a custom loss, give each start in a fit of its own."
        );
    }

    private void ValidateNumbers()
    {
        if (Lambda is double lambda)
            Require.NotNegative(lambda, "Lambda");
        if (LambdaRatio is double ratio)
            Require.NotNegative(ratio, "The lambda ratio");
        if (MinRatio is double least)
            Require.Value(least is > 0 and < 1, least, "The minimum ratio", "between 0 and 1");
        if (Starts is int starts)
            Require.Value(starts >= 1, starts, "The number of starts", "1 or more");

        Require.Value(L1Ratio is >= 0 and <= 1, L1Ratio, "The l1 ratio", "from 0 to 1");
        Require.Value(PathCount is >= 1 and <= MaxPathCount, PathCount, "The number of lambdas", "from 1 to 1,000,000");
        Require.Value(Folds >= 2, Folds, "The number of folds", "2 or more");
    }

    private void ValidateLengths(int rows, int columns)
    {
        Require.LengthIfGiven(Weights.Length, rows, "The list of weights");
        Require.LengthIfGiven(Offsets.Length, rows, "The list of offsets");
        Require.LengthIfGiven(Events.Length, rows, "The list of events");
        Require.LengthIfGiven(FoldIndices.Length, rows, "The list of folds");
        Require.LengthIfGiven(PenaltyFactors.Length, columns, "The list of penalty factors");

        Require.Length(FeatureNames?.Count ?? columns, columns, "The list of feature names");

        bool startHasIntercept = Start.Length == columns + 1;
        if (!startHasIntercept)
            Require.LengthIfGiven(Start.Length, columns, "The start");
    }

    private void ValidateEntries()
    {
        Require.Finite(Weights.Span, "Weights", least: 0);
        Require.Finite(Offsets.Span, "Offsets");
        Require.Finite(Start.Span, "The start");
        Require.Finite(Lambdas.Span, "Lambdas", least: 0);
        ValidatePenaltyFactors(PenaltyFactors.Span);
        ValidateLambdaOrder(Lambdas.Span);
        ValidateFoldIndices(FoldIndices.Span, FoldScheme == FoldScheme.ByGroup ? MaxFoldGroups : MaxFolds);
    }

    /// <summary>An infinite factor is allowed, and keeps its column out.</summary>
    private static void ValidatePenaltyFactors(ReadOnlySpan<double> factors)
    {
        for (int j = 0; j < factors.Length; j++)
        {
            if (factors[j] < 0 || double.IsNaN(factors[j]))
                throw Require.BadEntry("Penalty factors", j, factors[j], "0 or more");
        }
    }

    private static void ValidateLambdaOrder(ReadOnlySpan<double> lambdas)
    {
        for (int k = 1; k < lambdas.Length; k++)
        {
            if (lambdas[k] >= lambdas[k - 1])
                throw Require.BadEntry("Lambdas", k, lambdas[k], "decreasing");
        }
    }

    private static void ValidateFoldIndices(ReadOnlySpan<int> folds, int limit)
    {
        for (int i = 0; i < folds.Length; i++)
        {
            if (folds[i] < 0 || folds[i] >= limit)
                throw Require.BadEntry("Fold indices", i, folds[i], $"from 0 to {limit - 1}");
        }
    }
}
