namespace L1Native;

/// <summary>Several classes, each with a linear prediction. A row's target is its class's place among them.</summary>
internal sealed class MultinomialFamily : Family
{
    /// <summary>A target with more values than this is taken for a quantity.</summary>
    private const int MostClasses = 1000;

    /// <summary>Finds the labels of the rows that have weight on any rank, and encodes the targets in place.</summary>
    public MultinomialFamily(double[] targets, double[] weights, int columns, Ranks ranks)
        : base(targets)
    {
        Classes = Unite([.. targets.Where((_, row) => weights[row] > 0).Distinct().Order()], ranks);
        Require.That(
            Classes.Length > 1,
            "The multinomial loss needs at least two classes, but the target has one value."
        );
        Require.That(
            Classes.Length <= MostClasses,
            "The multinomial loss takes at most 1,000 classes, but the target has more values than that."
        );
        Require.That(
            Classes.Length * ranks.Max(Math.Max(targets.Length, columns + 1)) <= AlignedBuffer.MaxLength,
            $"The data is too large for {Classes.Length} classes: "
                + "one array must hold a number for each class in each row."
        );

        for (int row = 0; row < targets.Length; row++)
            targets[row] = weights[row] > 0 ? Array.BinarySearch(Classes, targets[row]) : 0;
    }

    public override double[] Classes { get; }

    public override bool IsQuantity => false;

    public override int Strata => Classes.Length;

    public override IEnumerable<(int Stratum, string Need)> NeededStrata =>
        Enumerable.Range(0, Strata).Select(place => (place, NeedOf(place)));

    protected override Score[] OwnScores => [Score.ErrorRate];

    /// <summary>Each class starts from the log of its share of the weight.</summary>
    public override Response ResponseOn(FitJob job, Loss loss)
    {
        int[] classOfRow = Array.ConvertAll(Targets, place => (int)place);
        double[] shares = job.Statistics.TotalByGroup(job.Weights, classOfRow, Outputs);
        var rows = new Softmax(Targets, Outputs, job.Weights, new RowSpace(job.Ranks));
        return new Response(loss, rows, valueUnit: 1) { FirstIntercepts = Array.ConvertAll(shares, Math.Log) };
    }

    /// <summary>Only the differences between classes matter, so the intercepts are centred.</summary>
    public override SparseModel Present(SparseModel model, Blend fitted, JobKind kind)
    {
        double mean = model.Intercepts.Average();
        return model with { Intercepts = Array.ConvertAll(model.Intercepts, intercept => intercept - mean) };
    }

    public override int StratumOf(int row) => (int)Targets[row];

    public override HeldOutScores ScoreByLoss(
        FitJob whole,
        Loss loss,
        FoldAssignment folds,
        CompressedProblem? allRows
    ) => new ChosenScores(folds.Scored, folds, RowMeanScore.LogLoss);

    public override double SaturatedLoss(Loss loss, FoldAssignment folds, HeldOutScores scores) => 0;

    protected override void Validate(ILinearOperator matrix, FitOptions options)
    {
        base.Validate(matrix, options);
        RequireStoredMatrix(matrix, options.Loss);
        Require.That(
            options.Offsets.IsEmpty,
            "The multinomial loss takes no offsets: one that all classes share has no effect."
        );
        Require.That(options.Start.IsEmpty, "The multinomial loss takes no start.");
    }

    /// <summary>Merges the ranks' sorted labels, one exchange for each, until there are too many.</summary>
    private static double[] Unite(double[] own, Ranks ranks)
    {
        var classes = new List<double>();
        int next = 0;
        while (classes.Count <= MostClasses)
        {
            double least = -ranks.Max(next < own.Length ? -own[next] : double.NegativeInfinity);
            if (double.IsInfinity(least))
                break;

            classes.Add(least + 0.0); // Adding 0 turns -0 into 0.
            if (next < own.Length && own[next] == least)
                next++;
        }
        return [.. classes];
    }

    private string NeedOf(int place) =>
        $"each class in at least 2 folds, but class {place + 1} of the sorted {Classes.Length} is not: "
        + "merge or drop that class, or ";
}
