namespace L1Native;

/// <summary>Which fold holds out each row. No fold is empty, and rows that are never scored are in none.</summary>
internal sealed class FoldAssignment
{
    public const int NoFold = -1;

    /// <summary>With fewer, a fold would train on one row, in which every column is constant.</summary>
    private const int LeastRows = 3;

    private FoldAssignment(FitJob scored, int[] foldOfRow, double[] shares)
    {
        Scored = scored;
        FoldOfRow = foldOfRow;
        Shares = shares;
    }

    /// <summary>The job on the rows that some fold holds out.</summary>
    public FitJob Scored { get; }

    /// <summary>Each row's fold, or -1.</summary>
    public int[] FoldOfRow { get; }

    /// <summary>Each fold's share of the weight.</summary>
    public double[] Shares { get; }

    public int Count => Shares.Length;

    public IReadOnlyList<string> Warnings { get; private set; } = [];

    private bool IsForward => Scored.Options.FoldScheme == FoldScheme.Forward;

    /// <summary>The folds that the options ask for.</summary>
    public static FoldAssignment Of(FitJob job)
    {
        double rows = job.Statistics.CountWeightedRows();
        Require.That(rows >= LeastRows, $"Cross-validation needs at least 3 rows: {ValidationRules.Remedy(job)}.");

        int wanted = Math.Min(job.Options.Folds, FitOptions.MaxFolds);
        FoldScheme scheme = job.Options.FoldScheme;
        ValidationRules.RequireFoldList(job);

        var warnings = new List<string>();
        int[] foldOfRow = scheme switch
        {
            FoldScheme.ByGroup => FoldSchemes.ByGroup(job, wanted),
            FoldScheme.Forward => FoldSchemes.Forward(job, wanted, warnings),
            _ when job.Shape.HasFoldIndices => job.Options.FoldIndices.ToArray(),
            _ => FoldSchemes.ByRow(job, (int)Math.Min(wanted, rows)),
        };

        FoldAssignment folds = WithoutEmptyFolds(
            scheme == FoldScheme.Forward ? OnHeldOut(job, foldOfRow) : job,
            foldOfRow
        );
        folds.Warnings = warnings;
        Require.That(folds.Count >= 2, "Cross-validation needs at least 2 folds that hold rows with weight.");
        Strata.RequireSpread(job, folds);
        return folds;
    }

    /// <summary>The same folds, except that all of them train on the given rows.</summary>
    public FoldAssignment NeverHoldingOut(int[] rows)
    {
        int[] foldOfRow = [.. FoldOfRow];
        foreach (int row in rows)
            foldOfRow[row] = NoFold;
        return WithoutEmptyFolds(OnHeldOut(Scored, foldOfRow), foldOfRow);
    }

    /// <summary>The rows that a fold holds out.</summary>
    public List<int> RowsOf(int fold)
    {
        var rows = new List<int>();
        for (int row = NextRow(fold, 0); row >= 0; row = NextRow(fold, row + 1))
            rows.Add(row);
        return rows;
    }

    /// <summary>The first row from <paramref name="start"/> on that a fold holds out, or -1.</summary>
    public int NextRow(int fold, int start)
    {
        int distance = FoldOfRow.AsSpan(start).IndexOf(fold);
        return distance < 0 ? -1 : start + distance;
    }

    /// <summary>
    /// The weights of the rows that a fold trains on or holds out. Where that is all of them, it makes no copy.
    /// </summary>
    public double[] WeightsWith(int fold, double[] weights) => IsForward ? WeightsWithout(fold + 1, weights) : weights;

    /// <summary>A copy of the weights, with 0 for the rows that a fold may not train on.</summary>
    public double[] WeightsWithout(int fold, double[] weights)
    {
        double[] training = BufferPool.Zeros<double>(weights.Length);
        for (int i = 0; i < training.Length; i++)
            training[i] = FoldOfRow[i] == fold || (IsForward && FoldOfRow[i] > fold) ? 0 : weights[i];
        return training;
    }

    private static FitJob OnHeldOut(FitJob job, int[] foldOfRow) =>
        job.On(Array.ConvertAll(foldOfRow, fold => fold == NoFold ? 0 : 1.0));

    /// <summary>Drops the folds that hold no weight, and renumbers the rest in place.</summary>
    private static FoldAssignment WithoutEmptyFolds(FitJob job, int[] foldOfRow)
    {
        int count = job.Statistics.CountGroups(foldOfRow);
        double[] shares = job.Statistics.TotalByGroup(job.Weights, foldOfRow, count);
        int[] kept = [.. Enumerable.Range(0, count).Where(fold => shares[fold] > 0)];

        for (int i = 0; i < foldOfRow.Length; i++)
            foldOfRow[i] = job.Weights[i] > 0 ? Array.BinarySearch(kept, foldOfRow[i]) : NoFold;
        return new FoldAssignment(job, foldOfRow, [.. kept.Select(fold => shares[fold])]);
    }
}
