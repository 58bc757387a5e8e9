using BenchmarkDotNet.Reports;

namespace L1Native.Bench.Solvers;

/// <summary>Runs <see cref="SolverBenchmarks"/>, prints its table and saves its rows.</summary>
internal static class SolverSuite
{
    private const double NanosecondsPerMillisecond = 1e6;
    private const double Kibibyte = 1024;

    public static int Run(IEnumerable<string> arguments, Effort effort)
    {
        Summary[]? summaries = new SuiteRunner("solvers", effort).Run(["--filter", "*.Solvers.*", .. arguments]);
        if (summaries is null)
            return ExitCode.Failed;

        SuiteRunner.PrintMachine(summaries[0]);
        SuiteRunner.PrintTable(summaries[0]);
        Save(summaries[0], effort);
        return ExitCode.Passed;
    }

    private static void Save(Summary summary, Effort effort)
    {
        string[] titles = ["Operator", "Solver", "Mean, ms", "StdDev, ms", .. WorkDiagnoser.Counts, "Allocated, KB"];
        var file = CsvFile.Create("solvers", effort, titles);
        foreach (BenchmarkReport report in summary.Reports)
        {
            file.Row([
                report.BenchmarkCase.Parameters[nameof(SolverBenchmarks.Operator)],
                report.BenchmarkCase.Parameters[nameof(SolverBenchmarks.Solver)],
                report.ResultStatistics!.Mean / NanosecondsPerMillisecond,
                report.ResultStatistics.StandardDeviation / NanosecondsPerMillisecond,
                .. WorkDiagnoser.Counts.Select(count => report.Metrics[count].Value),
                report.GcStats.GetBytesAllocatedPerOperation(report.BenchmarkCase) / Kibibyte,
            ]);
        }
    }
}
