namespace L1Native.Bench.Gating;

/// <summary>One figure that has left its margin.</summary>
public sealed record Finding(string Workload, string Figure, object Baseline, object Now, bool IsRegression);

/// <summary>How far each figure may move from the baseline before the gate reports it.</summary>
public static class Margins
{
    /// <summary>
    /// Rounding differs between processors, and can change a solver's route. So one cost may grow by this factor, and
    /// then by its slack.
    /// </summary>
    private const double CostMargin = 1.25;

    /// <summary>Those differences go both ways, so the geometric mean of all workloads is held more tightly.</summary>
    private const double MeanMargin = 1.05;

    /// <summary>Less work must not come from a worse answer.</summary>
    private const double ObjectiveMargin = 1e-6;

    // Without slack, one more step or one small buffer would be a large share of a small cost.
    private const double CountSlack = 3;
    private const double ByteSlack = 4096;

    private static IEnumerable<int> Costs => Enumerable.Range(0, Measurement.CostNames.Count);

    public static List<Finding> Compare(IReadOnlyList<Measurement> baseline, IReadOnlyList<Measurement> now)
    {
        Pair[] pairs = [.. baseline.Join(now, old => old.Name, fresh => fresh.Name, Pair.Of)];
        List<Finding> findings = [];

        foreach (string name in Names(baseline).Except(Names(now)))
            findings.Add(new(name, "workload", "present", "missing", IsRegression: true));
        foreach (string name in Names(now).Except(Names(baseline)))
            findings.Add(new(name, "workload", "missing", "present", IsRegression: true));

        foreach (Pair pair in pairs)
        {
            findings.AddRange(CompareAnswers(pair.Old, pair.New));
            findings.AddRange(CompareCosts(pair.Old, pair.New));
        }

        findings.AddRange(CompareMeans(pairs));
        return findings;
    }

    private static IEnumerable<Finding> CompareAnswers(Measurement old, Measurement now)
    {
        if (now.Status != old.Status)
            yield return new(now.Name, "status", old.Status, now.Status, IsRegression: true);

        // An objective that is NaN is neither close nor lower, so it regresses.
        bool isClose = Math.Abs(now.Objective - old.Objective) <= ObjectiveMargin * Math.Abs(old.Objective);
        bool isLower = now.Objective < old.Objective;
        if (!isClose)
            yield return new(now.Name, "objective", $"{old.Objective:G10}", $"{now.Objective:G10}", !isLower);
    }

    private static IEnumerable<Finding> CompareCosts(Measurement old, Measurement now)
    {
        foreach (int cost in Costs)
        {
            long before = old.Costs[cost];
            long after = now.Costs[cost];
            if (Math.Max(before, after) > CostMargin * Math.Min(before, after) + Slack(cost))
                yield return new(now.Name, Measurement.CostNames[cost], before, after, IsRegression: after > before);
        }
    }

    private static IEnumerable<Finding> CompareMeans(Pair[] pairs)
    {
        foreach (int cost in Costs)
        {
            IEnumerable<double> logRatios = pairs
                .Where(pair => pair.Incurs(cost))
                .Select(pair => Math.Log(pair.Ratio(cost)));
            double mean = Math.Exp(logRatios.DefaultIfEmpty().Average());
            if (mean is > MeanMargin or < 1 / MeanMargin)
                yield return new("geometric mean", Measurement.CostNames[cost], 1, mean, IsRegression: mean > 1);
        }
    }

    private static IEnumerable<string> Names(IEnumerable<Measurement> measurements) =>
        measurements.Select(measurement => measurement.Name);

    private static double Slack(int cost) => Measurement.CostNames[cost] == "bytes" ? ByteSlack : CountSlack;

    private sealed record Pair(Measurement Old, Measurement New)
    {
        public static Pair Of(Measurement old, Measurement fresh) => new(old, fresh);

        public bool Incurs(int cost) => Old.Costs[cost] + New.Costs[cost] > 0;

        public double Ratio(int cost) => (New.Costs[cost] + Slack(cost)) / (Old.Costs[cost] + Slack(cost));
    }
}
