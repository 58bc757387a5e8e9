using L1Native.IO;

namespace L1Native.Bench.Gating;

/// <summary>
/// Compares work counts and allocations with a committed baseline. Unlike times, they barely depend on the machine.
/// </summary>
public static class Gate
{
    /// <summary>Prints what has changed, and returns an <see cref="ExitCode"/>.</summary>
    public static int Check(string path, IReadOnlyList<Workload> workloads, TextWriter output)
    {
        PerformanceBaseline saved;
        try
        {
            saved = PerformanceBaseline.Load(path);
        }
        catch (DataFileException error)
        {
            output.WriteLine($"Cannot read the baseline. {error.Message} Write it with scripts/bench.sh gate --renew.");
            return ExitCode.BadInput;
        }

        IReadOnlyList<BaselineChange> changes = Measure(workloads).Against(saved);
        if (changes.Count > 0)
            PrintChanges(changes, output);

        int regressions = changes.Count(change => change.IsRegression);
        if (regressions == 0)
            output.WriteLine($"The gate passes on {workloads.Count} workloads.");
        else
            output.WriteLine($"The gate fails: {regressions} figures regressed.");

        if (changes.Count > 0)
            output.WriteLine("If these changes are meant, run scripts/bench.sh gate --renew and commit the baseline.");
        return regressions == 0 ? ExitCode.Passed : ExitCode.Failed;
    }

    /// <summary>Leaves the old baseline in place, and fails, unless every workload converges.</summary>
    public static int Renew(string path, IReadOnlyList<Workload> workloads, TextWriter output)
    {
        PerformanceBaseline baseline = Measure(workloads);
        try
        {
            baseline.Save(new OutputFile(path));
        }
        catch (InvalidOperationException error)
        {
            output.WriteLine($"Not renewed: {error.Message}");
            return ExitCode.Failed;
        }

        output.WriteLine($"Wrote {workloads.Count} workloads to {path}.");
        return ExitCode.Passed;
    }

    private static PerformanceBaseline Measure(IEnumerable<Workload> workloads)
    {
        var baseline = new PerformanceBaseline();
        foreach (Workload workload in workloads)
        {
            // The first run makes the data and fills the solver's pools.
            RunReport report = workload.Run();
            long bytes = Timing.Allocated(() => workload.Run());
            baseline.Add(workload.Name, report.Status, report.Objective, report.Work, bytes);
        }

        return baseline;
    }

    private static void PrintChanges(IEnumerable<BaselineChange> changes, TextWriter output)
    {
        var table = new Table("Verdict | Workload | Figure | Baseline | Now", output);
        foreach (BaselineChange change in changes)
            table.Row(
                change.IsRegression ? "REGRESSED" : "improved",
                change.Problem,
                change.Figure,
                change.Before,
                change.Now
            );
    }
}
