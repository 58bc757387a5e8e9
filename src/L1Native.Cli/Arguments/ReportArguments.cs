namespace L1Native.Cli;

/// <summary>What fit, path and solve print and write.</summary>
internal sealed class ReportArguments(OptionGroup group, string savedFile, string saved, string plotted)
{
    private const int DefaultTop = 20;

    public Option Out { get; } = group.Value("--out", savedFile, saved);

    public Option Json { get; } = group.Switch("--json", "Print JSON in place of the summary.");

    public Option Top { get; } =
        group.Value("--top", "N", $"The most entries in each list of the summary. Default: {DefaultTop}.");

    public Option Plot { get; } = group.Value("--plot", "FILE.png|svg", plotted);

    public Option Trace { get; } = group.Value("--trace", "FILE.csv", "Write a row for each step.");

    public Option Repeat { get; } = group.Value("--repeat", "N", "Solve N times from scratch, and report the fastest.");

    public int ReadTop(ParseResult line) => line.Integer(Top, least: 1) ?? DefaultTop;
}
