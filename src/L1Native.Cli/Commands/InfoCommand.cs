namespace L1Native.Cli;

internal sealed class InfoCommand : Verb
{
    private const string Summary =
        "Show the BLAS libraries found and where it looked, the vector width and the threads.";

    private static readonly string[] ExampleLines = ["info", "info --blas mkl --json"];

    private readonly Option blas;
    private readonly Option json;

    public InfoCommand()
        : base("info", Summary, ExampleLines)
    {
        OptionGroup group = Group("Options");
        blas = group.Value("--blas", "NAME", "Check that this back end or library loads.");
        json = group.Switch("--json", "Print JSON.");
    }

    public override int Run(ParseResult line, Session session)
    {
        Backend used = line.Text(blas) is string name ? Backend.Load(name) : Backend.Auto;
        var report = new MachineReport(used, Backend.Available());

        if (line.Has(json))
            JsonOutput.Write(session.Out, report.WriteJson);
        else
            report.WriteSummary(session.Out);
        return ExitCode.Success;
    }
}
