using System.Text.Json;

namespace L1Native.Cli;

internal sealed class PredictCommand : Verb
{
    private readonly Argument<string> model,
        data;
    private readonly Option output,
        json,
        threads;
    private readonly FormatArguments format;

    public PredictCommand()
        : base(
            "predict",
            "Apply a saved model to new rows, and print CSV.",
            "predict model.json new.csv --out predictions.csv",
            "predict model.json new.csv --missing drop --json"
        )
    {
        model = Positional("MODEL.json", "A model from fit --out.");
        data = Positional("DATA", "Rows to predict. Columns are matched by name, and others are ignored.");
        output = Group("Output").Value("--out", "FILE.csv", "Write the CSV here, not to standard output.");
        json = Group("Output").Switch("--json", "Print JSON.");
        format = new(Group("Reading"));
        threads = Group("Reading")
            .Value("--threads", "N", "Threads that read the file. Default: one for each processor.");
    }

    public override int Run(ParseResult line, Session session)
    {
        (string modelPath, string dataPath) = (line.GetRequiredValue(model), line.GetRequiredValue(data));
        ReadOptions reading = format.Read(line) with { Threads = line.Integer(threads, least: 1) ?? 0 };
        OutputFile? file = session.Output(line.Text(output), [modelPath, dataPath]);
        var saved = SavedModel.Load(modelPath);
        using DataSet set = Read(dataPath, saved.Schema, reading, session);
        foreach (string note in set.Notes)
            session.Note($"Note: {note}");
        var predictions = new Predictions(saved, set);
        file?.WriteText(predictions.WriteCsv);
        if (line.Has(json))
            JsonOutput.Write(session.Out, predictions.WriteJson);
        else if (file is null)
            predictions.WriteCsv(session.Out);
        return ExitCode.Success;
    }

    private static DataSet Read(string path, DataSchema schema, ReadOptions reading, Session session)
    {
        using ProgressBar bar = session.Progress("Reading");
        return DataReader.ReadForPrediction(path, schema, reading);
    }

    /// <summary>An entry for each of the file's rows. Those dropped for a missing value stay, empty, so that the rest line up with the file.</summary>
    private sealed class Predictions
    {
        private readonly double[] values;
        private readonly IReadOnlyList<string>? labels;

        public Predictions(SavedModel saved, DataSet set)
        {
            double[] kept = new double[set.Features.Rows];
            saved.Model.Predict(set.Features, kept, set.Offsets.GetValueOrDefault().Span);
            values = new double[kept.Length + set.DroppedRows];
            values.AsSpan().Fill(double.NaN);
            for (int i = 0; i < kept.Length; i++)
                values[set.SourceRow(i)] = kept[i];
            if (saved.Model.Loss == Loss.Logistic)
                labels = saved.Schema.Labels is [_, _] named ? named : ["0", "1"];
        }

        public void WriteCsv(TextWriter text)
        {
            var csv = new CsvWriter(text);
            csv.WriteRow(labels is null ? ["prediction"] : ["probability", "label"]);
            foreach (double value in values)
            {
                // NA, because most readers would skip an empty line.
                if (double.IsNaN(value))
                    csv.Write("NA");
                else
                    csv.Write(value);
                if (labels is not null)
                    csv.Write(Label(value) ?? "NA");
                csv.EndRow();
            }
        }

        public void WriteJson(Utf8JsonWriter json)
        {
            json.Numbers(labels is null ? "predictions" : "probabilities", values);
            if (labels is null)
                return;
            json.WriteString("positiveLabel", labels[1]);
            json.Texts("labels", values.Select(Label));
        }

        private string? Label(double probability) =>
            double.IsNaN(probability) ? null : labels![probability > 0.5 ? 1 : 0];
    }
}
