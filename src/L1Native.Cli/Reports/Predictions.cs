using System.Text.Json;

namespace L1Native.Cli;

/// <summary>
/// The result of predict: an entry for each of the file's rows. Those dropped for a missing value stay, empty, so
/// that the rest line up with the file.
/// </summary>
internal sealed class Predictions(SavedModel saved, DataSet data)
{
    /// <summary>Marks a dropped row in CSV, because most readers would skip an empty line.</summary>
    private const string Missing = "NA";

    /// <summary>Above this probability, a row gets the positive label.</summary>
    private const double EvenOdds = 0.5;

    private readonly double[] values = PredictEachSourceRow(saved.Model, data);
    private readonly Labels? labels = LabelsOf(saved);

    public void WriteCsv(TextWriter text)
    {
        var csv = new CsvWriter(text);
        csv.WriteRow(labels is null ? ["prediction"] : ["probability", "label"]);
        foreach (double value in values)
        {
            if (double.IsNaN(value))
                csv.Write(Missing);
            else
                csv.Write(value);

            if (labels is not null)
                csv.Write(labels.For(value) ?? Missing);
            csv.EndRow();
        }
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        if (labels is null)
        {
            json.Numbers("predictions", values);
            return;
        }

        json.Numbers("probabilities", values);
        json.WriteString("positiveLabel", labels.Positive);
        json.Texts("labels", values.Select(labels.For));
    }

    /// <summary>A dropped row gets NaN.</summary>
    private static double[] PredictEachSourceRow(RegressionModel model, DataSet data)
    {
        double[] kept = new double[data.Features.Rows];
        model.Predict(data.Features, kept, data.Offsets.GetValueOrDefault().Span);

        return SourceRows.Spread(kept, data);
    }

    /// <summary>Null unless the model predicts probabilities.</summary>
    private static Labels? LabelsOf(SavedModel saved)
    {
        if (saved.Model.Loss != Loss.Logistic)
            return null;
        if (saved.Schema.Labels is [string negative, string positive])
            return new Labels(negative, positive);
        return new Labels("0", "1");
    }

    private sealed record Labels(string Negative, string Positive)
    {
        public string? For(double probability)
        {
            if (double.IsNaN(probability))
                return null;
            return probability > EvenOdds ? Positive : Negative;
        }
    }
}
