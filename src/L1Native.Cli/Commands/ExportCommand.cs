namespace L1Native.Cli;

internal sealed class ExportCommand : Verb
{
    private const string Summary =
        "Write a saved model as an ONNX graph, which codes categories and fills gaps itself.";

    private static readonly string[] ExampleLines =
    [
        "export model.json --out model.onnx",
        "export cox.json --times 365,730 --out cox.onnx",
    ];

    private readonly Argument<string> modelFile;
    private readonly Option output;
    private readonly SurvivalArguments times;

    public ExportCommand()
        : base("export", Summary, ExampleLines)
    {
        modelFile = Positional("MODEL.json", "A model from fit --out.");

        OptionGroup outputs = Group("Output");
        output = outputs.Value("--out", "MODEL.onnx", "The file to write.");
        times = new SurvivalArguments(outputs);
    }

    public override int Run(ParseResult line, Session session)
    {
        string modelPath = line.GetRequiredValue(modelFile);
        OutputFile file = session.Output(line.Text(output), inputs: [modelPath]) ?? throw output.Missing();
        SavedModel saved = session.LoadModel(modelPath);
        double[] horizons = times.Read(line, saved.Model, session);
        file.Write(stream => saved.ExportOnnx(stream, horizons));
        return ExitCode.Success;
    }
}
