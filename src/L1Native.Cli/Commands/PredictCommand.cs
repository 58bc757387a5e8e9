using System.Text.Json;

namespace L1Native.Cli;

internal sealed class PredictCommand : Verb
{
    private const string Summary = "Apply a saved model to new rows, and print CSV.";

    private static readonly string[] ExampleLines =
    [
        "predict model.json new.csv --out predictions.csv",
        "predict model.json new.csv --missing drop --json",
    ];

    private readonly Argument<string> modelFile;
    private readonly Argument<string> dataFile;
    private readonly Option output;
    private readonly Option json;
    private readonly Option times;
    private readonly FormatArguments format;
    private readonly Option offsetFile;
    private readonly Option threads;

    public PredictCommand()
        : base("predict", Summary, ExampleLines)
    {
        modelFile = Positional("MODEL.json", "A model from fit --out.");
        dataFile = Positional("DATA", "Rows to predict. Only the columns that the model uses are needed.");

        OptionGroup outputs = Group("Output");
        output = outputs.Value("--out", "FILE.csv", "Write the CSV here, not to standard output.");
        json = outputs.Switch("--json", "Print JSON.");
        times = outputs.Value(
            "--times",
            "T,...",
            "For a cox model, add the chance of surviving past each of these times."
        );

        OptionGroup reading = Group("Reading");
        format = new FormatArguments(reading);
        offsetFile = reading.Value(
            "--offset-file",
            "FILE",
            "Each row's offset, for a model that names no offset column."
        );
        threads = reading.Value("--threads", "N", "Threads that read the file. Default: one for each processor.");
    }

    public override int Run(ParseResult line, Session session)
    {
        string modelPath = line.GetRequiredValue(modelFile);
        string dataPath = line.GetRequiredValue(dataFile);
        ReadOptions reading = format.Read(line) with
        {
            OffsetFile = line.Text(offsetFile),
            Threads = line.Integer(threads, least: 1) ?? 0,
        };
        OutputFile? file = session.Output(line.Text(output), inputs: [modelPath, dataPath, reading.OffsetFile]);

        var saved = SavedModel.Load(modelPath);
        double[] horizons = ReadTimes(line, saved.Model);
        using DataSet data = session.ReadData(() => saved.ReadRows(dataPath, reading));
        if (saved.Model.NeedsOffsets && data.Offsets is null)
            throw new ArgumentException("The model was fitted with offsets. Give one for each row with --offset-file.");

        var predictions = new Predictions(saved, data, horizons);
        var evaluation = Evaluation.Of(saved.Model, data);
        if (evaluation is not null)
            session.Note(evaluation.ToString());

        file?.WriteText(predictions.WriteCsv);
        if (line.Has(json))
            JsonOutput.Write(session.Out, WriteJson);
        else if (file is null)
            predictions.WriteCsv(session.Out);
        return ExitCode.Success;

        void WriteJson(Utf8JsonWriter writer)
        {
            predictions.WriteJson(writer);
            evaluation?.WriteJson(writer);
        }
    }

    private double[] ReadTimes(ParseResult line, RegressionModel model)
    {
        if (line.Text(times) is not string list)
            return [];
        if (model.Baseline is null)
            throw new ArgumentException(
                $"{times.Name} needs a model that was fitted with --loss cox, and has its baseline hazard."
            );
        return Array.ConvertAll(list.Split(','), times.ParseNumber);
    }
}
