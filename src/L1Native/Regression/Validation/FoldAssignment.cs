namespace L1Native;

/// <summary>Which fold holds out each row. No fold is empty, and rows that are never scored are in none.</summary>
internal sealed class FoldAssignment
{
    private const int NoFold = -1;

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

    private bool IsForward => Scored.Options.FoldScheme == FoldScheme.Forward;

    /// <summary>The folds that the options ask for.</summary>
    public static FoldAssignment Of(FitJob job)
    {
        double rows = job.Statistics.CountWeightedRows();
        Require.That(rows >= LeastRows, "Cross-validation needs at least 3 rows: give lambda instead.");

        int wanted = Math.Min(job.Options.Folds, FitOptions.MaxFolds);
        FoldScheme scheme = job.Options.FoldScheme;
        Require.That(scheme != FoldScheme.ByGroup || job.Shape.HasFoldIndices, "Folds by group need each row's group.");
        if (job.Shape.HasFoldIndices)
            job.CheckRows(() => Require.Length(job.Options.FoldIndices.Length, job.Matrix.Rows, "The list of folds"));

        int[] foldOfRow = scheme switch
        {
            FoldScheme.ByGroup => DealGroups(job, wanted),
            FoldScheme.Forward => CutInOrder(job, (int)Math.Min(wanted + 1, rows - 1)),
            _ when job.Shape.HasFoldIndices => job.Options.FoldIndices.ToArray(),
            _ => Deal(job, (int)Math.Min(wanted, rows)),
        };
        FitJob scored =
            scheme == FoldScheme.Forward ? job.On(Array.ConvertAll(foldOfRow, fold => fold == NoFold ? 0 : 1.0)) : job;

        FoldAssignment folds = WithoutEmptyFolds(scored, foldOfRow);
        Require.That(folds.Count >= 2, "Cross-validation needs at least 2 folds that hold rows with weight.");
        Strata.RequireSpread(job, folds);
        return folds;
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
        double[] training = new double[weights.Length];
        for (int i = 0; i < training.Length; i++)
            training[i] = FoldOfRow[i] == fold || (IsForward && FoldOfRow[i] > fold) ? 0 : weights[i];
        return training;
    }

    /// <summary>
    /// Deals the shuffled rows round the folds, one stratum after the other, so that each label is spread evenly.
    /// How the rows are cut into shards makes no difference.
    /// </summary>
    private static int[] Deal(FitJob job, int foldCount)
    {
        int[] foldOfRow = new int[job.Matrix.Rows];
        foldOfRow.AsSpan().Fill(NoFold);

        int[] stratumOfRow = Strata.OfRows(job);
        int strata = Strata.Count(job);
        long dealt = 0;
        for (int stratum = 0; stratum < strata; stratum++)
        {
            bool IsMember(int row) => job.Weights[row] > 0 && stratumOfRow[row] == stratum;
            int ownMembers = Enumerable.Range(0, foldOfRow.Length).Count(IsMember);
            (long member, long members) = job.Statistics.NumberRows(ownMembers);

            var shuffle = new RowShuffle(members, job.Options.Seed + stratum);
            for (int row = 0; row < foldOfRow.Length; row++)
            {
                if (!IsMember(row))
                    continue;
                foldOfRow[row] = (int)((dealt + shuffle.PlaceOf(member)) % foldCount);
                member++;
            }

            dealt += members;
        }

        return foldOfRow;
    }

    /// <summary>
    /// Gives each group, from the heaviest down, to the lightest fold so far. Equal ones come in random order.
    /// </summary>
    private static int[] DealGroups(FitJob job, int foldCount)
    {
        int[] groups = job.Options.FoldIndices.ToArray();
        double[] weights = job.Statistics.TotalByGroup(job.Weights, groups, job.Statistics.CountGroups(groups));
        var shuffle = new RowShuffle(weights.Length, job.Options.Seed);
        var lightest = new PriorityQueue<int, (double Weight, int Fold)>(
            Enumerable.Range(0, foldCount).Select(fold => (fold, (0.0, fold)))
        );

        // Single precision keeps the rounding of sums from breaking ties.
        int[] foldOfGroup = new int[weights.Length];
        foreach (
            int group in Enumerable
                .Range(0, weights.Length)
                .OrderByDescending(g => (float)weights[g])
                .ThenBy(g => shuffle.PlaceOf(g))
        )
        {
            lightest.TryDequeue(out int fold, out (double Weight, int) load);
            foldOfGroup[group] = fold;
            lightest.Enqueue(fold, (load.Weight + (float)weights[group], fold));
        }

        return Array.ConvertAll(groups, group => foldOfGroup[group]);
    }

    /// <summary>Cuts the rows with weight into equal blocks, of which the first is only ever trained on.</summary>
    private static int[] CutInOrder(FitJob job, int blocks)
    {
        (long next, long total) = job.Statistics.NumberRows(Vectors.CountNonzeros(job.Weights));
        return Array.ConvertAll(job.Weights, weight => weight > 0 ? (int)(next++ * blocks / total) - 1 : NoFold);
    }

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
