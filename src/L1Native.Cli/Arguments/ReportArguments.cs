namespace L1Native.Cli;

/// <summary>The help for the outputs whose content differs from one command to the next.</summary>
/// <param name="OutFile">The placeholder of --out.</param>
/// <param name="Out">What --out writes.</param>
/// <param name="Plot">What --plot draws.</param>
internal sealed record OutputHelp(string OutFile, string Out, string Plot);

/// <summary>What fit, path and solve print and write.</summary>
internal sealed class ReportArguments(OptionGroup group, OutputHelp help)
{
    /// <summary>Keeps a summary to about one screen.</summary>
    private const int DefaultTop = 20;

    public Option Out { get; } = group.Value("--out", help.OutFile, help.Out);

    public Option Json { get; } = group.Switch("--json", "Print JSON in place of the summary.");

    public Option Top { get; } =
        group.Value("--top", "N", $"The most entries in each list of the summary. Default: {DefaultTop}.");

    public Option Plot { get; } = group.Value("--plot", "FILE.png|svg", help.Plot);

    public Option Trace { get; } = group.Value("--trace", "FILE.csv", "Write a row for each step.");

    public Option Repeat { get; } = group.Value("--repeat", "N", "Solve N times from scratch, and report the fastest.");

    public int ReadTop(ParseResult line) => line.Integer(Top, least: 1) ?? DefaultTop;

    public int ReadRepeats(ParseResult line) => line.Integer(Repeat, least: 1) ?? 1;
}
