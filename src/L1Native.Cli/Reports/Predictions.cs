using System.Text.Json;

namespace L1Native.Cli;

/// <summary>
/// The result of predict: a few numbers for each of the file's rows, and perhaps a label. Rows that were dropped for a
/// missing value stay, empty, so that the rest line up with the file.
/// </summary>
internal sealed class Predictions
{
    /// <summary>Marks a dropped row in CSV, because most readers would skip an empty line.</summary>
    private const string Missing = "NA";

    /// <summary>Above this probability, a row gets the positive label.</summary>
    private const double EvenOdds = 0.5;

    private readonly RegressionModel model;
    private readonly double[] times;
    private readonly string[] labels;
    private readonly string[] headings;

    /// <summary>For each of the file's rows, a number under each heading.</summary>
    private readonly double[] values;

    /// <summary>Takes the times at which a Cox model is to give the chance of survival.</summary>
    public Predictions(SavedModel saved, DataSet data, double[] times)
    {
        model = saved.Model;
        this.times = times;
        labels = [.. saved.Labels];
        headings = model.Loss switch
        {
            { Ties: not null } => ["risk", "logRisk", .. times.Select(time => $"survival({time})")],
            _ when !model.Classes.IsEmpty => [.. labels.Select(label => $"probability({label})")],
            _ => [labels.Length > 0 ? "probability" : "prediction"],
        };
        values = SourceRows.Spread(
            model.Loss.Ties is null ? Fitted.InTargetUnits(saved, data) : Survivals(data),
            data,
            Width
        );
    }

    private int Width => headings.Length;

    private IEnumerable<double[]> Rows => values.Chunk(Width);

    public void WriteCsv(TextWriter text)
    {
        var csv = new CsvWriter(text);
        csv.WriteRow(labels.Length > 0 ? [.. headings, "label"] : headings);
        for (int first = 0; first < values.Length; first += Width)
        {
            ReadOnlySpan<double> row = values.AsSpan(first, Width);
            foreach (double value in row)
            {
                if (double.IsNaN(value))
                    csv.Write(Missing);
                else
                    csv.Write(value);
            }

            if (labels.Length > 0)
                csv.Write(LabelOf(row) ?? Missing);
            csv.EndRow();
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        if (model.Loss.Ties is not null)
            WriteSurvivals(json);
        else if (labels.Length > 0)
            WriteProbabilities(json);
        else
            json.Numbers("predictions", values);
    }

    private double[] Survivals(DataSet data) =>
        [
            .. Fitted
                .Linear(model, data)
                .SelectMany(z =>
                    (double[])[Math.Exp(z), z, .. times.Select(time => model.Baseline!.Survival(z, time))]
                ),
        ];

    private void WriteSurvivals(Utf8JsonWriter json)
    {
        json.Numbers("predictions", [.. Rows.Select(row => row[0])]);
        json.Numbers("logRisks", [.. Rows.Select(row => row[1])]);
        if (times.Length == 0)
            return;

        json.Numbers("times", times);
        json.Rows("survival", [.. Rows.SelectMany(row => row[^times.Length..])], times.Length);
    }

    private void WriteProbabilities(Utf8JsonWriter json)
    {
        if (Width == 1)
        {
            json.Numbers("probabilities", values);
            json.WriteString("positiveLabel", labels[1]);
        }
        else
        {
            json.Texts("classes", labels);
            json.Rows("probabilities", values, Width);
        }

        json.Texts("labels", Rows.Select(row => LabelOf(row)));
    }

    private string? LabelOf(ReadOnlySpan<double> chances)
    {
        if (double.IsNaN(chances[0]))
            return null;
        return Width == 1 ? labels[chances[0] > EvenOdds ? 1 : 0] : labels[chances.IndexOf(chances.ToArray().Max())];
    }
}
