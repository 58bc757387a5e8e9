using BenchmarkDotNet.Columns;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Exporters;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Loggers;
using BenchmarkDotNet.Reports;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using Perfolizer.Horology;

namespace L1Native.Bench;

/// <summary>Runs one suite under BenchmarkDotNet. Its log and its reports go to artifacts/bench.</summary>
internal sealed class SuiteRunner(string suite, Effort effort)
{
    private const int ParameterColumnWidth = 40;

    private readonly string folder = Checkout.PathTo($"artifacts/bench/{suite}");

    /// <summary>Takes BenchmarkDotNet's own arguments, and returns a summary of each class that they select.</summary>
    /// <returns>Null if a benchmark failed or none ran, after saying where the log is.</returns>
    public Summary[]? Run(IEnumerable<string> arguments)
    {
        Directory.CreateDirectory(folder);
        string logPath = $"{folder}.log";
        using var log = new StreamLogger(logPath);
        BenchmarkSwitcher switcher = BenchmarkSwitcher.FromAssembly(typeof(SuiteRunner).Assembly);
        Summary[] summaries = [.. switcher.Run([.. arguments], Configure(log))];

        if (summaries.Length == 0 || summaries.Any(HasFailed))
        {
            Console.Error.WriteLine($"BenchmarkDotNet failed or ran nothing: see {logPath}.");
            return null;
        }

        Console.Error.WriteLine($"The reports are in {folder}/results.");
        return summaries;
    }

    public static void PrintMachine(Summary summary)
    {
        foreach (string line in summary.HostEnvironmentInfo.ToFormattedString())
            Console.WriteLine(line);
    }

    /// <summary>Prints the table of a report, without its bold type and its empty rows.</summary>
    public static void PrintTable(Summary summary)
    {
        var report = new AccumulationLogger();
        MarkdownExporter.GitHub.ExportToLog(summary, report);

        Console.WriteLine();
        foreach (string line in report.GetLog().Split(Environment.NewLine))
        {
            bool hasContent = line.Any(letter => char.IsLetterOrDigit(letter) || letter == '-');
            if (line.StartsWith('|') && hasContent)
                Console.WriteLine(line.Replace("*", ""));
        }
    }

    private static bool HasFailed(Summary summary) =>
        summary.HasCriticalValidationErrors || summary.Reports.Any(report => !report.Success);

    private ManualConfig Configure(ILogger log) =>
        ManualConfig
            .CreateEmpty()
            .AddJob(ShortJob())
            .AddLogger(log)
            .AddExporter(MarkdownExporter.GitHub)
            .AddColumnProvider(DefaultColumnProviders.Instance)
            .AddLogicalGroupRules(BenchmarkLogicalGroupRule.ByParams, BenchmarkLogicalGroupRule.ByCategory)
            .HideColumns(Column.Error, Column.Median, Column.RatioSD)
            .WithSummaryStyle(SummaryStyle.Default.WithMaxParameterColumnWidth(ParameterColumnWidth))
            .WithOptions(ConfigOptions.DisableLogFile)
            .WithArtifactsPath(folder);

    /// <summary>
    /// Few and short iterations in this process, which trades some precision for a run of about a minute.
    /// </summary>
    private Job ShortJob() =>
        Job
            .Default.WithToolchain(InProcessEmitToolchain.Instance)
            .WithWarmupCount(effort.Pick(quick: 1, full: 4))
            .WithIterationCount(effort.Pick(quick: 5, full: 15))
            .WithIterationTime(TimeInterval.FromMilliseconds(effort.Pick(quick: 10, full: 20)))
            .WithMinInvokeCount(1)
            .WithUnrollFactor(1)
            .WithEvaluateOverhead(false)
            .WithGcForce(false);
}
