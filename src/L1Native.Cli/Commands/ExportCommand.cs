namespace L1Native.Cli;

internal sealed class ExportCommand : Verb
{
    private const string Summary =
        "Write a saved model as an ONNX graph, which codes categories and fills gaps itself.";

    private static readonly string[] ExampleLines = ["export model.json --out model.onnx"];

    private readonly Argument<string> modelFile;
    private readonly Option output;

    public ExportCommand()
        : base("export", Summary, ExampleLines)
    {
        modelFile = Positional("MODEL.json", "A model from fit --out.");
        output = Group("Output").Value("--out", "MODEL.onnx", "The file to write.");
    }

    public override int Run(ParseResult line, Session session)
    {
        string modelPath = line.GetRequiredValue(modelFile);
        OutputFile file = session.Output(line.Text(output), inputs: [modelPath]) ?? throw output.Missing();
        file.Write(session.LoadModel(modelPath).ExportOnnx);
        return ExitCode.Success;
    }
}
