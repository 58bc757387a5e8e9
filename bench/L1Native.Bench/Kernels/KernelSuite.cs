using BenchmarkDotNet.Reports;

namespace L1Native.Bench.Kernels;

/// <summary>Runs groups of kernel benchmarks, and prints a table for each. A group is a class of this folder.</summary>
internal static class KernelSuite
{
    public static IReadOnlyList<string> Groups { get; } =
    ["Dct", "DenseProduct", "SparseProduct", "Gram", "Cholesky", "Thread", "MathNet"];

    public static int Run(IEnumerable<string> groups, Effort effort)
    {
        IEnumerable<string> filters = groups.Select(group => $"*.Kernels.{group}Benchmarks.*");
        Summary[]? summaries = new SuiteRunner("kernels", effort).Run(["--filter", .. filters]);
        if (summaries is null)
            return ExitCode.Failed;

        SuiteRunner.PrintMachine(summaries[0]);
        foreach (Summary summary in summaries)
        {
            string className = summary.BenchmarksCases[0].Descriptor.Type.Name;
            Console.WriteLine($"\n{className.Replace("Benchmarks", "")}");
            SuiteRunner.PrintTable(summary);
        }

        return ExitCode.Passed;
    }
}
