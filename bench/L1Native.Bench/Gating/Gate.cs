namespace L1Native.Bench.Gating;

/// <summary>
/// Compares work counts and allocations with a committed baseline. Unlike times, they barely depend on the machine.
/// </summary>
public static class Gate
{
    /// <summary>Prints what has changed, and returns an <see cref="ExitCode"/>.</summary>
    public static int Check(string path, IEnumerable<Workload> workloads, TextWriter output)
    {
        IReadOnlyList<Measurement> baseline;
        try
        {
            baseline = BaselineFile.Load(path);
        }
        catch (Exception error) when (error is IOException or FormatException)
        {
            output.WriteLine(
                $"Cannot read the baseline {path}: {error.Message} Write it with scripts/bench.sh gate --renew."
            );
            return ExitCode.BadInput;
        }

        List<Finding> findings = Margins.Compare(baseline, [.. workloads.Select(Measurement.Take)]);
        if (findings.Count > 0)
            PrintFindings(findings, output);

        int regressions = findings.Count(finding => finding.IsRegression);
        if (regressions == 0)
            output.WriteLine($"The gate passes on {baseline.Count} workloads.");
        else
            output.WriteLine($"The gate fails: {regressions} figures regressed.");

        if (findings.Count > 0)
            output.WriteLine("If these changes are meant, run scripts/bench.sh gate --renew and commit the baseline.");
        return regressions == 0 ? ExitCode.Passed : ExitCode.Failed;
    }

    /// <summary>Leaves the old baseline in place, and fails, unless every workload converges.</summary>
    public static int Renew(string path, IEnumerable<Workload> workloads, TextWriter output)
    {
        Measurement[] measurements = [.. workloads.Select(Measurement.Take)];
        Measurement[] failed = [.. measurements.Where(measurement => measurement.Status != SolveStatus.Converged)];
        foreach (Measurement measurement in failed)
            output.WriteLine($"Not renewed: '{measurement.Name}' ended as {measurement.Status}.");
        if (failed.Length > 0)
            return ExitCode.Failed;

        BaselineFile.Save(path, measurements);
        output.WriteLine($"Wrote {measurements.Length} workloads to {path}.");
        return ExitCode.Passed;
    }

    private static void PrintFindings(List<Finding> findings, TextWriter output)
    {
        var table = new Table("Verdict | Workload | Figure | Baseline | Now", output);
        foreach (Finding finding in findings.OrderByDescending(finding => finding.IsRegression))
        {
            string verdict = finding.IsRegression ? "REGRESSED" : "improved";
            table.Row(verdict, finding.Workload, finding.Figure, finding.Baseline, finding.Now);
        }
    }
}
