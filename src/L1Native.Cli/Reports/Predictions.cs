using System.Text.Json;

namespace L1Native.Cli;

/// <summary>
/// Predictions: a few numbers for each of the file's rows, and perhaps a label. Rows that were dropped for a
/// missing value stay, empty, so that the rest line up with the file.
/// </summary>
internal sealed class Predictions
{
    /// <summary>Marks a dropped row in CSV, because most readers would skip an empty line.</summary>
    private const string Missing = "NA";

    /// <summary>By default a row is positive above even odds, and not at them.</summary>
    public static readonly double DefaultThreshold = Math.BitIncrement(0.5);

    private readonly RegressionModel model;
    private readonly double[] times;
    private readonly string[] labels;
    private readonly string[] headings;

    /// <summary>For each of the file's rows, a number under each heading.</summary>
    private readonly double[] values;

    private Predictions(SavedModel saved, DataSet data, double[] ofKeptRows, double[] times, string heading)
    {
        model = saved.Model;
        this.times = times;
        labels = [.. saved.Labels];
        headings = model.Loss switch
        {
            { Ties: not null } => ["risk", "logRisk", .. times.Select(time => $"survival({time})")],
            _ when !model.Classes.IsEmpty => [.. labels.Select(label => $"probability({label})")],
            _ => [labels.Length > 0 ? "probability" : heading],
        };
        values = SourceRows.Spread(ofKeptRows, data, Width);
    }

    /// <summary>The probability from which a row gets the positive label.</summary>
    private double Threshold { get; init; } = DefaultThreshold;

    private int Width => headings.Length;

    private IEnumerable<double[]> Rows => values.Chunk(Width);

    /// <summary>Takes the times at which a Cox model is to give the chance of survival.</summary>
    public static Predictions Of(SavedModel saved, DataSet data, double[] times, double threshold)
    {
        double[] values = saved.Model.Loss.Ties is null
            ? Fitted.InTargetUnits(saved, data)
            : Survivals(saved.Model, data, times);
        return new Predictions(saved, data, values, times, "prediction") { Threshold = threshold };
    }

    /// <summary>These are of the target as it was fitted, so the heading names any function of it.</summary>
    public static Predictions OutOfFold(SavedModel saved, DataSet data, ReadOnlySpan<double> means)
    {
        double[] values = means.ToArray();
        if (saved.Model.Loss.Ties is not null)
            values = [.. values.SelectMany(risk => new[] { risk, Math.Log(risk) })];
        string heading = saved.Schema.TargetFunction is string function ? $"{function}(prediction)" : "prediction";
        return new Predictions(saved, data, values, times: [], heading);
    }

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

    private static double[] Survivals(RegressionModel model, DataSet data, double[] times)
    {
        var values = new List<double>();
        foreach ((int row, double z) in Fitted.Linear(model, data).Index())
        {
            BaselineHazard? baseline = Fitted.BaselineOf(model, data, row);
            values.AddRange(Math.Exp(z), z);
            foreach (double time in times)
                values.Add(baseline?.Survival(z, time) ?? double.NaN);
        }
        return [.. values];
    }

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
        return Width == 1 ? labels[chances[0] >= Threshold ? 1 : 0] : labels[chances.IndexOf(chances.ToArray().Max())];
    }
}
