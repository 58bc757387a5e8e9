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

    /// <summary>Refuses folds of which one would have to train without a label, a class or an event.</summary>
    public static void RequireSpread(FitJob job, FoldAssignment folds)
    {
        // A proportion has some of each label.
        if (job.Options.Loss.HasTwoLabels)
        {
            Require.That(
                IsSpread(job, folds, label => label != 1) && IsSpread(job, folds, label => label != -1),
                "Cross-validation needs each label in at least 2 folds, and so at least 2 rows of the rarer one: "
                    + "give lambda instead."
            );
        }

        if (job.Options.Loss.HasEvents)
            Require.That(
                IsSpread(job, folds, RiskSets.IsEvent),
                "Cross-validation needs events in at least 2 folds: give lambda instead."
            );

        for (int place = 0; place < job.Classes.Length; place++)
        {
            Require.That(
                IsSpread(job, folds, target => target == place),
                "Cross-validation needs each class in at least 2 folds, "
                    + $"but class {place + 1} of the sorted {job.Blocks} is not: "
                    + "merge or drop that class, or give lambda instead."
            );
        }
    }

    /// <summary>Whether every fold trains on some row with such a target.</summary>
    private static bool IsSpread(FitJob job, FoldAssignment folds, Func<double, bool> counts)
    {
        double[] weights = new double[job.Targets.Length];
        for (int i = 0; i < weights.Length; i++)
            weights[i] = counts(job.Targets[i]) ? job.Weights[i] : 0;

        // Going forward, the first fold trains on the fewest rows.
        if (job.Options.FoldScheme == FoldScheme.Forward)
            return job.Statistics.Total(folds.WeightsWithout(fold: 0, weights)) > 0;
        return Vectors.CountNonzeros(job.Statistics.TotalByGroup(weights, folds.FoldOfRow, folds.Count)) >= 2;
    }
}
