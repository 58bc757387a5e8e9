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
    private readonly SurvivalArguments times;
    private readonly Option threshold;
    private readonly FormatArguments format;
    private readonly Option offsetFile;
    private readonly Option strataFile;
    private readonly Option weights;
    private readonly Option weightsFile;
    private readonly Option threads;

    public PredictCommand()
        : base("predict", Summary, ExampleLines)
    {
        modelFile = Positional("MODEL.json", "A model from fit --out.");
        dataFile = Positional("DATA", "Rows to predict. Only the columns that the model uses are needed.");

        OptionGroup outputs = Group("Output");
        output = outputs.Value("--out", "FILE.csv", "Write the CSV here, not to standard output.");
        json = outputs.Switch("--json", "Print JSON.");
        times = new SurvivalArguments(outputs);
        threshold = outputs.Value(
            "--threshold",
            "P",
            "For a logistic model, label a row positive from this probability, and print the confusion table."
        );

        OptionGroup reading = Group("Reading");
        format = new FormatArguments(reading);
        offsetFile = reading.Value(
            "--offset-file",
            "FILE",
            "Each row's offset, for a model that names no offset column."
        );
        strataFile = reading.Value(
            "--strata-file",
            "FILE",
            "Each row's stratum, for a model that names no such column."
        );
        weights = reading.Value(
            "--weights",
            "NAME",
            "Row weights for the scores. Default: a weighted model's own column, if the file has it."
        );
        weightsFile = reading.Value("--weights-file", "FILE", "Such weights in a file of their own.");
        threads = reading.Value("--threads", "N", "Threads that read the file. Default: one for each processor.");
    }

    public override int Run(ParseResult line, Session session)
    {
        string modelPath = line.GetRequiredValue(modelFile);
        string dataPath = line.GetRequiredValue(dataFile);
        line.Exclude(weights, weightsFile);
        ReadOptions reading = format.Read(line) with
        {
            Weights = line.Text(weights),
            OffsetFile = line.Text(offsetFile),
            StrataFile = line.Text(strataFile),
            Threads = line.Integer(threads, least: 1) ?? 0,
        };
        OutputFile? file = session.Output(
            line.Text(output),
            inputs: [modelPath, dataPath, reading.OffsetFile, reading.StrataFile, line.Text(weightsFile)]
        );

        SavedModel saved = session.LoadModel(modelPath);
        double[] horizons = times.Read(line, saved.Model, session);
        double cut = ReadThreshold(line, saved.Model);
        using DataSet data = session.ReadData(() => saved.ReadRows(dataPath, reading));
        if (saved.Model.NeedsOffsets && data.Offsets is null)
            throw new ArgumentException("The model was fitted with offsets. Give one for each row with --offset-file.");
        SurvivalArguments.ReviewStrata(saved.Model, data, needsBaselines: horizons.Length > 0, session);

        var predictions = Predictions.Of(saved, data, horizons, cut);
        var evaluation = Evaluation.Of(saved, data, ReadWeights(line, data), cut);
        if (evaluation is not null)
            session.Note(evaluation.ToString());
        if (line.Has(threshold))
            evaluation?.WriteConfusion(session.Error, saved.Labels);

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

    private double ReadThreshold(ParseResult line, RegressionModel model)
    {
        if (line.Number(threshold) is not double given)
            return Predictions.DefaultThreshold;
        if (model.Loss.Link != LinkFunction.Logit)
            throw new ArgumentException($"{threshold.Name} needs a model that was fitted with --loss logistic.");
        return given is >= 0 and <= 1 ? given : throw threshold.Refuse(line.Text(threshold)!, "from 0 to 1");
    }

    /// <summary>One for each row that was kept, or null if the rows count alike.</summary>
    private double[]? ReadWeights(ParseResult line, DataSet data)
    {
        if (line.Vector(weightsFile, data.Features.Rows + data.DroppedRows) is double[] ofAllRows)
            return [.. Enumerable.Range(0, data.Features.Rows).Select(row => ofAllRows[data.SourceRow(row)])];
        if (line.Text(weights) is string name && data.Weights is null)
            throw new ArgumentException($"{weights.Name} '{name}' matches no column that is free of other uses.");
        return data.Weights?.ToArray();
    }
}
