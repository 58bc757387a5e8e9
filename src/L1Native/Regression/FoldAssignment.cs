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
        Folds = given
            ? job.Options.FoldIndices.ToArray()
            : Deal(job, (int)Math.Min(Math.Min(job.Options.Folds, MaxFolds), rows));
        job.Ranks.Check(() => Require.Length(Folds.Length, job.Matrix.Rows, "The list of folds"));

        // Renumber, so that no fold is empty.
        int last = 0;
        foreach (int fold in Folds)
            last = Math.Max(last, fold);
        double[] shares = new double[(int)job.Ranks.Max(last) + 1];
        for (int i = 0; i < Folds.Length; i++)
            shares[Math.Max(0, Folds[i])] += job.Weights[i];
        job.Ranks.Sum(shares);
        int[] used = [.. Enumerable.Range(0, shares.Length).Where(fold => shares[fold] > 0)];
        for (int i = 0; i < Folds.Length; i++)
            Folds[i] = job.Weights[i] > 0 ? Array.BinarySearch(used, Folds[i]) : -1;
        Shares = [.. used.Select(fold => shares[fold])];
        Require.That(Count >= 2, "Cross-validation needs at least 2 folds that hold rows with weight.");
        if (job.Options.Loss == Loss.Logistic)
            RequireBothLabels(job);
    }

    /// <summary>Each row's fold, or -1.</summary>
    public int[] Folds { get; }

    /// <summary>Each fold's share of the weight.</summary>
    public double[] Shares { get; }

    public int Count => Shares.Length;

    /// <summary>Deals the shuffled rows round the folds, one label after the other. How the rows are cut into shards makes no difference.</summary>
    private static int[] Deal(FitJob job, int count)
    {
        int[] folds = new int[job.Matrix.Rows];
        folds.AsSpan().Fill(-1);
        bool labelled = job.Options.Loss == Loss.Logistic;
        long dealt = 0;
        for (int label = 0; label < (labelled ? 2 : 1); label++)
        {
            bool Belongs(int row) => job.Weights[row] > 0 && (labelled && job.Targets[row] > 0 ? 1 : 0) == label;
            (long next, long total) = job.Ranks.Place(Enumerable.Range(0, folds.Length).Count(Belongs));
            var shuffle = new RowShuffle(total, job.Options.Seed + label);
            for (int row = 0; row < folds.Length; row++)
            {
                if (Belongs(row))
                    folds[row] = (int)((dealt + shuffle.PlaceOf(next++)) % count);
            }

            dealt += total;
        }

        return folds;
    }

    private void RequireBothLabels(FitJob job)
    {
        double[] present = new double[2 * Count];
        for (int i = 0; i < Folds.Length; i++)
        {
            if (Folds[i] >= 0)
                present[(job.Targets[i] > 0 ? Count : 0) + Folds[i]] = 1;
        }

        job.Ranks.Max(present);
        Require.That(
            Vectors.Sum(present.AsSpan(0, Count)) >= 2 && Vectors.Sum(present.AsSpan(Count)) >= 2,
            "Cross-validation needs each label in at least 2 folds, and so at least 2 rows of the rarer one: give lambda instead."
        );
    }
}
