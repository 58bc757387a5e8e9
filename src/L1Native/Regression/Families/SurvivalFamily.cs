namespace L1Native;

/// <summary>
/// Times that end in an event or are censored, under Cox's loss. Folds share them, and so sort them once.
/// </summary>
internal sealed class SurvivalFamily : Family
{
    private const int EventStratum = 1;

    private readonly FitOptions options;
    private readonly SurvivalTimes given;
    private readonly SurvivalTimes tied;
    private readonly int[][] latestFirst;

    public SurvivalFamily(double[] times, double[] weights, FitOptions options)
        : base(times)
    {
        this.options = options;
        given = new SurvivalTimes(Array.ConvertAll(times, Math.Abs), ReadEvents(options.Events.Span, times.Length))
        {
            Entries = options.Entries.ToArray(),
            Strata = options.Strata.ToArray(),
        };
        tied = given.WithExactTies(weights);
        latestFirst = tied.SortLatestFirst();
    }

    public override bool IgnoresIntercept => true;

    public override bool IsQuantity => false;

    /// <summary>A hash loses the sign of a time of 0, so the events are listed too.</summary>
    public override (string Name, double[] Values)[] Inputs =>
        [
            ("the target", [.. Enumerable.Range(0, Targets.Length).Select(given.Signed)]),
            (DataDigest.Events, Array.ConvertAll(given.IsEvent, isEvent => isEvent ? 0 : 1.0)),
            .. IfGiven("the entry times", given.Entries),
            .. IfGiven("the strata", Array.ConvertAll(given.Strata, stratum => (double)stratum)),
        ];

    public override IEnumerable<string> Warnings =>
        options.Events.IsEmpty ? ["No events were given, so every time counts as an event and none as censored."] : [];

    public override int Strata => 2;

    /// <summary>A fit can do without censored rows.</summary>
    public override IEnumerable<(int Stratum, string Need)> NeededStrata =>
        [(EventStratum, "events in at least 2 folds: ")];

    protected override Score[] OwnScores => [Score.Concordance];

    /// <summary>Only events add to the loss, so its curvature is about their share of the weight.</summary>
    public override Response ResponseOn(FitJob job, Loss loss)
    {
        double valueUnit = EventShare(job.Weights);
        double[]? offsets = options.Offsets.IsEmpty ? null : options.Offsets.ToArray();
        return new Response(loss, LossUnder(job.WeightsOver(valueUnit), offsets), valueUnit);
    }

    /// <summary>A path's points have no baseline, since one for every lambda could outgrow the data.</summary>
    public override SparseModel Present(SparseModel model, Blend fitted, JobKind kind)
    {
        SparseModel presented = model with { Intercepts = [0] };
        if (kind != JobKind.Fit)
            return presented;

        Dictionary<int, BaselineHazard> baselines = Baselines.Of(fitted, tied, level: model.Intercept);
        if (given.Strata.Length == 0)
            return presented with { Baseline = baselines[0] };
        return presented with { BaselinesByStratum = baselines };
    }

    public override int StratumOf(int row) => given.IsEvent[row] ? EventStratum : 0;

    public override double TargetForScores(int row) => given.Signed(row);

    public override HeldOutScores ScoreByLoss(
        FitJob whole,
        Loss loss,
        FoldAssignment folds,
        CompressedProblem? allRows
    ) => new RiskSetScores(whole, this, folds);

    /// <summary>It depends on the risk sets, which the scores have formed.</summary>
    public override double SaturatedLoss(Loss loss, FoldAssignment folds, HeldOutScores scores) => scores.Least;

    /// <summary>The loss under weights that are in proportion to the given ones, wherever they are not 0.</summary>
    public PartialLikelihood LossUnder(double[] weights, double[]? offsets = null)
    {
        int heaviest = weights.AsSpan().IndexOf(Vectors.MaxAbs(weights));
        double givenWeight = options.Weights.IsEmpty ? 1 : options.Weights.Span[heaviest];
        double constant = EventShare(weights) * (Math.Log(givenWeight) - Math.Log(weights[heaviest]));
        RiskSets sets = new RiskSetBuilder(tied, weights, options.Loss.Ties!.Value).Build(latestFirst);
        return new PartialLikelihood(options.Loss, sets, tied.Times, weights, offsets, constant);
    }

    protected override void Validate(ILinearOperator matrix, FitOptions options)
    {
        base.Validate(matrix, options);
        RequireStoredMatrix(matrix, options.Loss);
        Require.That(
            options.Reducer is not { Size: > 1 },
            "The cox loss needs every risk set whole, so it cannot be fitted across ranks."
        );
        Require.That(
            options.Score is not RowMeanScore,
            $"The cox loss predicts no time, so it has no {options.Score?.Name} score: use concordance."
        );

        ReadOnlySpan<double> events = options.Events.Span;
        int bad = events.IndexOfAnyExcept(0.0, 1.0);
        if (bad >= 0)
            throw Require.BadEntry("Events", bad, events[bad], "0 or 1");

        bool hasEvents = options.Weights.IsEmpty ? given.IsEvent.Contains(true) : EventShare(options.Weights.Span) > 0;
        Require.That(hasEvents, "There is nothing to fit: every row is censored, so there are no events.");
    }

    private static (string Name, double[] Values)[] IfGiven(string name, double[] values) =>
        values.Length == 0 ? [] : [(name, values)];

    private static bool[] ReadEvents(ReadOnlySpan<double> events, int rows)
    {
        bool[] isEvent = new bool[rows];
        for (int row = 0; row < rows; row++)
            isEvent[row] = events.IsEmpty || events[row] == 1;
        return isEvent;
    }

    /// <summary>The weight of the rows that end in an event.</summary>
    private double EventShare(ReadOnlySpan<double> weights)
    {
        double share = 0;
        for (int row = 0; row < weights.Length; row++)
            share += given.IsEvent[row] ? weights[row] : 0;
        return share;
    }
}
