using System.Text.Json;

namespace L1Native.Cli;

/// <summary>The fields of whatever judged a fit. One that was asked for, but stopped, is null.</summary>
internal static class StudyJson
{
    public static void Write(Utf8JsonWriter json, FitResult fit, Regression regression)
    {
        FitOptions options = regression.Options;
        if (options.Nested)
            json.Object("nested", fit.Nested, WriteNested);
        if (options.Holdout is not null)
            json.Object("holdout", fit.Holdout, (writer, holdout) => WriteHoldout(writer, holdout, fit, regression));
        if (options.Stability is not null)
            WriteStability(json, fit.Stability);
    }

    private static void WriteNested(Utf8JsonWriter json, NestedResult nested)
    {
        json.Number("score", nested.Score);
        json.Number("standardError", nested.StandardError);
    }

    private static void WriteHoldout(Utf8JsonWriter json, HoldoutResult holdout, FitResult fit, Regression regression)
    {
        json.WriteNumber("rows", holdout.Rows.Count);
        json.Integers("rowIndices", [.. holdout.Rows.Select(regression.Data.SourceRow)]);
        json.WriteStartObject("scores");
        foreach ((string name, double value) in holdout.Scores)
            json.Number(name, value);
        Totals.Of(fit.Model, regression.Data, holdout.Rows)?.WriteJson(json);
        json.WriteEndObject();

        var terms = new Terms(regression.Data.Schema, fit.Model);
        void WriteInterval(Utf8JsonWriter writer, CoefficientInterval interval)
        {
            writer.WriteString("feature", regression.Features[interval.Column]);
            if (!fit.Model.Classes.IsEmpty)
                writer.WriteString("class", terms.Classes[interval.ClassPlace]);
            writer.Number("estimate", interval.Estimate);
            writer.Number("standardError", interval.StandardError);
            writer.Number("low", interval.Low);
            writer.Number("high", interval.High);
        }
        json.Objects("intervals", holdout.Intervals, WriteInterval);
    }

    private static void WriteStability(Utf8JsonWriter json, StabilityResult? stability)
    {
        if (stability is null)
        {
            json.WriteNull("stability");
            return;
        }

        json.Numbers("stability", stability.Shares.Span);
        json.WriteNumber("stabilitySize", stability.Size);
        json.Number("expectedFalseChoices", stability.ExpectedFalseChoices(StudySummary.StableShare));
    }
}
