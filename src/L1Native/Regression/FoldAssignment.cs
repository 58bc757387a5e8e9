namespace L1Native;

/// <summary>Which fold holds out each row. Rows without weight are in none.</summary>
internal sealed class FoldAssignment
{
    public const int MaxFolds = 10_000;

    public FoldAssignment(FitJob job)
    {
        double rows = job.CountRows();
        Require.That(rows >= 3, "Cross-validation needs at least 3 rows: give lambda instead.");
        bool given = job.Ranks.Any(!job.Options.FoldIndices.IsEmpty);
        Folds = given ? job.Options.FoldIndices.ToArray() : Deal(job, (int)Math.Min(Math.Min(job.Options.Folds, MaxFolds), rows));
        job.Ranks.Check(() => Require.Length(Folds.Length, job.Matrix.Rows, "The list of folds"));

        // Renumber, so that no fold is empty.
        double[] shares = new double[(int)job.Ranks.Max(Folds.Length == 0 ? 0 : Math.Max(0, Folds.Max())) + 1];
        for (int i = 0; i < Folds.Length; i++) shares[Math.Max(0, Folds[i])] += job.Weights[i];
        job.Ranks.Sum(shares);
        int[] used = [.. Enumerable.Range(0, shares.Length).Where(fold => shares[fold] > 0)];
        for (int i = 0; i < Folds.Length; i++) Folds[i] = job.Weights[i] > 0 ? Array.BinarySearch(used, Folds[i]) : -1;
        Shares = [.. used.Select(fold => shares[fold])];
        Require.That(Count >= 2, "Cross-validation needs at least 2 folds that hold rows with weight.");
        if (job.Options.Loss == Loss.Logistic) RequireBothLabels(job);
    }

    /// <summary>Each row's fold, or -1.</summary>
    public int[] Folds { get; }

    /// <summary>Each fold's share of the weight.</summary>
    public double[] Shares { get; }

    public int Count => Shares.Length;

    /// <summary>Deals the shuffled rows round the folds, one label after the other. Each rank goes on where the last left off.</summary>
    private static int[] Deal(FitJob job, int count)
    {
        int[] folds = new int[job.Matrix.Rows], order = new SeededRandom(job.Options.Seed + job.Ranks.Rank).Sample(folds.Length, folds.Length);
        int size = job.Ranks.Size;
        int StratumOf(int row) => (job.Options.Loss == Loss.Logistic && job.Targets[row] > 0 ? size : 0) + job.Ranks.Rank;
        double[] sizes = new double[2 * size];
        foreach (int row in order) sizes[StratumOf(row)] += job.Weights[row] > 0 ? 1 : 0;
        job.Ranks.Sum(sizes);
        long[] next = [.. Enumerable.Range(0, sizes.Length).Select(stratum => (long)Vectors.Sum(sizes.AsSpan(0, stratum)))];
        foreach (int row in order) folds[row] = job.Weights[row] > 0 ? (int)(next[StratumOf(row)]++ % count) : -1;
        return folds;
    }

    private void RequireBothLabels(FitJob job)
    {
        double[] present = new double[2 * Count];
        for (int i = 0; i < Folds.Length; i++)
        {
            if (Folds[i] >= 0) present[(job.Targets[i] > 0 ? Count : 0) + Folds[i]] = 1;
        }

        job.Ranks.Max(present);
        Require.That(Vectors.Sum(present.AsSpan(0, Count)) >= 2 && Vectors.Sum(present.AsSpan(Count)) >= 2,
            "Cross-validation needs each label in at least 2 folds, and so at least 2 rows of the rarer one: give lambda instead.");
    }
}
