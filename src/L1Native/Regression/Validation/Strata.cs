namespace L1Native;

/// <summary>Sees that every fold trains on the kinds of row that its family needs.</summary>
internal static class Strata
{
    /// <summary>Each row's stratum, or -1 if it has no weight.</summary>
    public static int[] OfRows(FitJob job) =>
        [.. job.Weights.Select((weight, row) => weight > 0 ? job.Family.StratumOf(row) : -1)];

    /// <summary>The last stratum that each group has weight in, or -1.</summary>
    public static int[] OfGroups(FitJob job, int[] groups)
    {
        int[] strata = [.. Enumerable.Repeat(-1, job.Statistics.CountGroups(groups))];
        for (int stratum = 0; stratum < job.Family.Strata; stratum++)
        {
            double[] weights = job.Statistics.TotalByGroup(WeightsIn(job, stratum), groups, strata.Length);
            for (int group = 0; group < strata.Length; group++)
                strata[group] = weights[group] > 0 ? stratum : strata[group];
        }
        return strata;
    }

    /// <summary>Whether the rows that have weight include every label, class or event that a fit needs.</summary>
    public static bool AreAllIn(FitJob job) =>
        job.Family.NeededStrata.All(needed => job.Statistics.Total(WeightsIn(job, needed.Stratum)) > 0);

    /// <summary>Each row's weight in a stratum.</summary>
    public static double[] WeightsIn(FitJob job, int stratum) =>
        [.. job.Weights.Select((weight, row) => weight * job.Family.ShareIn(row, stratum))];

    /// <summary>
    /// How many of the rows with weight it takes, in order, to hold every stratum that a fit needs. This rank's are
    /// numbered from <paramref name="first"/>.
    /// </summary>
    public static long CountRowsToHoldAll(FitJob job, long first)
    {
        double needed = 0;
        foreach ((int stratum, _) in job.Family.NeededStrata)
        {
            int row = WeightsIn(job, stratum).AsSpan().IndexOfAnyExcept(0.0);
            double own =
                row < 0 ? job.Shape.WeightedRows : first + Vectors.CountNonzeros(job.Weights.AsSpan(0, row + 1));
            needed = Math.Max(needed, -job.Ranks.Max(-own));
        }

        return (long)needed;
    }

    /// <summary>Refuses folds of which one would have to train without a label, a class or an event.</summary>
    public static void RequireSpread(FitJob job, FoldAssignment folds)
    {
        // Forward folds are cut so that they cannot.
        if (job.Options.FoldScheme == FoldScheme.Forward)
            return;

        foreach ((int stratum, string need) in job.Family.NeededStrata)
        {
            double[] byFold = job.Statistics.TotalByGroup(WeightsIn(job, stratum), folds.FoldOfRow, folds.Count);
            if (Vectors.CountNonzeros(byFold) < 2)
                throw new ArgumentException($"Cross-validation needs {need}{ValidationRules.Remedy(job)}.");
        }
    }
}
