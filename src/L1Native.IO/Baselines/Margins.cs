namespace L1Native.IO;

/// <summary>How far each figure may move from its baseline before that is reported.</summary>
internal static class Margins
{
    /// <summary>
    /// Rounding differs between processors, and can change a solver's route. So one cost may grow by this factor, and
    /// then by its slack.
    /// </summary>
    private const double CostMargin = 1.25;

    /// <summary>
    /// Those differences go both ways, so the geometric mean of several problems is held more tightly.
    /// </summary>
    private const double MeanMargin = 1.05;

    /// <summary>A mean of fewer problems evens out too little for that.</summary>
    private const int LeastProblemsForMean = 5;

    /// <summary>Less work must not come from a worse answer.</summary>
    private const double ObjectiveMargin = 1e-6;

    // Without slack, one more step or one small buffer would be a large share of a small cost.
    private const double CountSlack = 3;
    private const double ByteSlack = 4096;

    private static IEnumerable<int> Costs => Enumerable.Range(0, Measurement.CostNames.Count);

    public static List<BaselineChange> Compare(IEnumerable<Measurement> baseline, IEnumerable<Measurement> now)
    {
        Pair[] pairs = [.. baseline.Join(now, old => old.Name, fresh => fresh.Name, Pair.Of)];
        List<BaselineChange> changes = [];

        foreach (string name in Names(baseline).Except(Names(now)))
            changes.Add(new(name, "problem", "present", "missing", isRegression: true));
        foreach (string name in Names(now).Except(Names(baseline)))
            changes.Add(new(name, "problem", "missing", "present", isRegression: true));

        foreach (Pair pair in pairs)
        {
            changes.AddRange(CompareAnswers(pair.Old, pair.New));
            changes.AddRange(CompareCosts(pair.Old, pair.New));
        }

        changes.AddRange(CompareMeans(pairs));
        return changes;
    }

    private static IEnumerable<BaselineChange> CompareAnswers(Measurement old, Measurement now)
    {
        if (now.Status != old.Status)
            yield return new(now.Name, "status", $"{old.Status}", $"{now.Status}", isRegression: true);

        // An objective that is NaN is neither close nor lower, so it regresses.
        bool isClose = Math.Abs(now.Objective - old.Objective) <= ObjectiveMargin * Math.Abs(old.Objective);
        bool isLower = now.Objective < old.Objective;
        if (!isClose)
            yield return new(now.Name, "objective", Text(old.Objective), Text(now.Objective), !isLower);
    }

    private static IEnumerable<BaselineChange> CompareCosts(Measurement old, Measurement now)
    {
        foreach (int cost in Costs)
        {
            long before = old.Costs[cost];
            long after = now.Costs[cost];
            if (Math.Max(before, after) > CostMargin * Math.Min(before, after) + Slack(cost))
                yield return new(
                    now.Name,
                    Measurement.CostNames[cost],
                    Text(before),
                    Text(after),
                    isRegression: after > before
                );
        }
    }

    private static IEnumerable<BaselineChange> CompareMeans(Pair[] pairs)
    {
        foreach (int cost in Costs)
        {
            Pair[] incurring = Array.FindAll(pairs, pair => pair.Incurs(cost));
            if (incurring.Length < LeastProblemsForMean)
                continue;

            double mean = Math.Exp(incurring.Average(pair => Math.Log(pair.Ratio(cost))));
            if (mean is > MeanMargin or < 1 / MeanMargin)
                yield return new(
                    "geometric mean",
                    Measurement.CostNames[cost],
                    "1",
                    Invariant($"{mean:F3}"),
                    isRegression: mean > 1
                );
        }
    }

    private static IEnumerable<string> Names(IEnumerable<Measurement> measurements) =>
        measurements.Select(measurement => measurement.Name);

    private static string Text(double figure) => Invariant($"{figure:G12}");

    private static double Slack(int cost) => Measurement.CostNames[cost] == Measurement.Bytes ? ByteSlack : CountSlack;

    private sealed record Pair(Measurement Old, Measurement New)
    {
        public static Pair Of(Measurement old, Measurement fresh) => new(old, fresh);

        public bool Incurs(int cost) => Old.Costs[cost] + New.Costs[cost] > 0;

        public double Ratio(int cost) => (New.Costs[cost] + Slack(cost)) / (Old.Costs[cost] + Slack(cost));
    }
}
