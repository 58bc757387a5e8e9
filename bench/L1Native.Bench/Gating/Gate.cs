namespace L1Native.Bench.Gating;

/// <summary>One figure that has left its margin.</summary>
public sealed record Finding(string Workload, string Figure, object Baseline, object Now, bool IsRegression);

/// <summary>Compares work counts and allocations with a committed baseline. Unlike times, they barely depend on the machine.</summary>
public static class Gate
{
    /// <summary>Rounding differs between processors, and can change a solver's route. One cost may grow by this factor, and then by its slack.</summary>
    private const double Margin = 1.25;

    /// <summary>Those differences go both ways, so the geometric mean over all workloads is held more tightly.</summary>
    private const double MeanMargin = 1.05;

    /// <summary>Less work must not come from a worse answer.</summary>
    private const double ObjectiveMargin = 1e-6;

    public static int Check(string path) => Check(path, Workloads.All(), Console.Out);

    /// <summary>Returns 0 if nothing regressed, 1 if something did, and 2 if the baseline cannot be read.</summary>
    public static int Check(string path, IEnumerable<Workload> workloads, TextWriter output)
    {
        IReadOnlyList<Measurement> baseline;
        try
        {
            baseline = Measurement.Load(path);
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            output.WriteLine(
                $"Cannot read the baseline {path}: {error.Message} Write it with scripts/bench.sh gate --renew."
            );
            return 2;
        }

        List<Finding> findings = Compare(baseline, [.. workloads.Select(Measurement.Take)]);
        Table? table = null;
        foreach (Finding finding in findings.OrderBy(finding => !finding.IsRegression))
        {
            table ??= new("Verdict | Workload | Figure | Baseline | Now", output);
            table.Row(
                finding.IsRegression ? "REGRESSED" : "improved",
                finding.Workload,
                finding.Figure,
                finding.Baseline,
                finding.Now
            );
        }

        int regressions = findings.Count(finding => finding.IsRegression);
        output.WriteLine(
            regressions == 0
                ? $"The gate passes on {baseline.Count} workloads."
                : $"The gate fails: {regressions} figures regressed."
        );
        if (findings.Count > 0)
            output.WriteLine("If these changes are meant, run scripts/bench.sh gate --renew and commit the baseline.");
        return regressions == 0 ? 0 : 1;
    }

    public static int Renew(string path) => Renew(path, Workloads.All(), Console.Out);

    /// <summary>Leaves the old baseline in place, and returns 1, unless every workload converges.</summary>
    public static int Renew(string path, IEnumerable<Workload> workloads, TextWriter output)
    {
        Measurement[] measurements = [.. workloads.Select(Measurement.Take)];
        Measurement[] failed = [.. measurements.Where(measurement => measurement.Status != SolveStatus.Converged)];
        foreach (Measurement measurement in failed)
            output.WriteLine($"Not renewed: '{measurement.Name}' ended as {measurement.Status}.");
        if (failed.Length > 0)
            return 1;
        Measurement.Save(path, measurements);
        output.WriteLine($"Wrote {measurements.Length} workloads to {path}.");
        return 0;
    }

    public static List<Finding> Compare(IReadOnlyList<Measurement> baseline, IReadOnlyList<Measurement> now)
    {
        (Measurement Old, Measurement New)[] pairs =
        [
            .. baseline.Join(now, old => old.Name, fresh => fresh.Name, (old, fresh) => (old, fresh)),
        ];
        List<Finding> findings =
        [
            .. baseline
                .ExceptBy(now.Select(m => m.Name), m => m.Name)
                .Select(m => new Finding(m.Name, "workload", "present", "missing", true)),
            .. now.ExceptBy(baseline.Select(m => m.Name), m => m.Name)
                .Select(m => new Finding(m.Name, "workload", "missing", "present", true)),
            .. pairs.SelectMany(pair => Compare(pair.Old, pair.New)),
        ];
        for (int k = 0; k < Measurement.CostNames.Count; k++)
        {
            double[] logs =
            [
                .. from pair in pairs
                where pair.Old.Costs[k] + pair.New.Costs[k] > 0
                select Math.Log((pair.New.Costs[k] + Slack(k)) / (pair.Old.Costs[k] + Slack(k))),
            ];
            double mean = Math.Exp(logs.DefaultIfEmpty().Average());
            if (mean is > MeanMargin or < 1 / MeanMargin)
                findings.Add(new("geometric mean", Measurement.CostNames[k], 1, mean, mean > 1));
        }

        return findings;
    }

    private static IEnumerable<Finding> Compare(Measurement old, Measurement now)
    {
        if (now.Status != old.Status)
            yield return new(now.Name, "status", old.Status, now.Status, true);
        if (!(Math.Abs(now.Objective - old.Objective) <= ObjectiveMargin * Math.Abs(old.Objective)))
        {
            yield return new(
                now.Name,
                "objective",
                $"{old.Objective:G10}",
                $"{now.Objective:G10}",
                !(now.Objective < old.Objective)
            );
        }

        for (int k = 0; k < old.Costs.Count; k++)
        {
            (long before, long after) = (old.Costs[k], now.Costs[k]);
            if (Math.Max(before, after) > Margin * Math.Min(before, after) + Slack(k))
                yield return new(now.Name, Measurement.CostNames[k], before, after, after > before);
        }
    }

    private static double Slack(int cost) => Measurement.CostNames[cost] == "bytes" ? 4096 : 3;
}
