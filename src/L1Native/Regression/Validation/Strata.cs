namespace L1Native;

/// <summary>The kinds of row that the folds share evenly: labels, classes, or events and censored times.</summary>
internal static class Strata
{
    public static int Count(FitJob job) =>
        job.Options.Loss is { HasTwoLabels: true } or { HasEvents: true } ? 2 : job.Blocks;

    public static int[] OfRows(FitJob job) =>
        job.Options.Loss switch
        {
            { HasTwoLabels: true } => Array.ConvertAll(job.Targets, label => label > 0 ? 1 : 0),
            { HasEvents: true } => Array.ConvertAll(job.Targets, time => RiskSets.IsEvent(time) ? 1 : 0),
            { HasClasses: true } => Array.ConvertAll(job.Targets, place => (int)place),
            _ => new int[job.Targets.Length],
        };

    /// <summary>Each row's weight in a stratum. A proportion has some of each label.</summary>
    public static double[] WeightsIn(FitJob job, int stratum)
    {
        double[] weights = new double[job.Targets.Length];
        if (job.Options.Loss.HasTwoLabels)
        {
            Vectors.Scale(stratum == 1 ? 0.5 : -0.5, job.Targets, weights, constant: 0.5);
            Vectors.Multiply(job.Weights, weights, weights);
            return weights;
        }

        int[] stratumOfRow = OfRows(job);
        for (int row = 0; row < weights.Length; row++)
            weights[row] = stratumOfRow[row] == stratum ? job.Weights[row] : 0;
        return weights;
    }

    /// <summary>
    /// How many of the rows with weight it takes, in order, to hold every stratum that a fit needs. This rank's are
    /// numbered from <paramref name="first"/>.
    /// </summary>
    public static long CountRowsToHoldAll(FitJob job, long first)
    {
        double needed = 0;
        foreach (int stratum in Needed(job))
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

        foreach (int stratum in Needed(job))
        {
            double[] byFold = job.Statistics.TotalByGroup(WeightsIn(job, stratum), folds.FoldOfRow, folds.Count);
            if (Vectors.CountNonzeros(byFold) < 2)
                throw new ArgumentException($"Cross-validation needs {Lack(job, stratum)}give lambda instead.");
        }
    }

    /// <summary>A fit can do without censored rows.</summary>
    private static IEnumerable<int> Needed(FitJob job) =>
        job.Options.Loss switch
        {
            { HasEvents: true } => [1],
            { HasTwoLabels: true } or { HasClasses: true } => Enumerable.Range(0, Count(job)),
            _ => [],
        };

    private static string Lack(FitJob job, int stratum) =>
        job.Options.Loss switch
        {
            { HasEvents: true } => "events in at least 2 folds: ",
            { HasTwoLabels: true } => "each label in at least 2 folds, and so at least 2 rows of the rarer one: ",
            _ => $"each class in at least 2 folds, but class {stratum + 1} of the sorted {job.Blocks} is not: "
                + "merge or drop that class, or ",
        };
}
