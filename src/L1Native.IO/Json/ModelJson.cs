using System.Text.Json;

namespace L1Native.IO;

/// <summary>The fields of a model file that hold the model itself.</summary>
internal static class ModelJson
{
    public static void Write(Utf8JsonWriter writer, RegressionModel model, DataSchema schema)
    {
        LossJson.Write(writer, model.Loss);
        writer.WriteNumber("lambda", model.Lambda);
        if (model.Status != SolveStatus.Converged)
            writer.WriteString("status", NameOf(model.Status));
        if (model.Classes.IsEmpty)
        {
            writer.WriteNumber("intercept", model.Intercept);
        }
        else
        {
            writer.WriteNumbers("classes", model.Classes);
            writer.WriteNumbers("intercepts", model.Intercepts);
        }

        writer.WriteNumbers("coefficients", model.Coefficients);
        if (model.FeatureNames is { } names && !ReferenceEquals(names, schema.FeatureNames))
            writer.WriteTexts("featureNames", names);
        if (model.NeedsOffsets && schema.OffsetName is null)
            writer.WriteBoolean("needsOffsets", true);
        if (model.Baseline is BaselineHazard baseline)
        {
            writer.WriteStartObject("baseline");
            WriteBaseline(writer, baseline);
            writer.WriteEndObject();
        }

        if (model.BaselinesByStratum is { } baselines)
            WriteBaselines(writer, baselines);
    }

    public static RegressionModel Read(JsonValue root, DataSchema schema, CustomLoss? customLoss)
    {
        Loss loss = LossJson.Read(root["loss"], customLoss);
        double[] coefficients = root["coefficients"].Numbers();
        int classes = loss.Link == LinkFunction.Softmax ? root["classes"].Numbers().Length : 1;
        if (coefficients.Length != (long)classes * schema.FeatureCount)
        {
            string expected = Invariant(
                $"expected {(long)classes * schema.FeatureCount} entries, one for each feature."
            );
            throw new ArgumentException(Invariant($"The model has {coefficients.Length} coefficients: {expected}"));
        }

        double lambda = root["lambda"].Number;
        SolveStatus status = ReadStatus(root.Optional("status"));
        IReadOnlyList<string> names = root.Optional("featureNames") is JsonValue list
            ? [.. list.Items.Select(name => name.Text)]
            : schema.FeatureNames;
        if (loss.Link == LinkFunction.Softmax)
            return new RegressionModel(root["classes"].Numbers(), root["intercepts"].Numbers(), coefficients, lambda)
            {
                FeatureNames = names,
                Status = status,
            };

        return new RegressionModel(loss, root["intercept"].Number, coefficients, lambda)
        {
            FeatureNames = names,
            Status = status,
            NeedsOffsets = root.Optional("needsOffsets")?.Truth ?? schema.OffsetName is not null,
            Baseline = root.Optional("baseline") is JsonValue baseline ? ReadBaseline(baseline) : null,
            BaselinesByStratum = root.Optional("baselines") is JsonValue baselines ? ReadBaselines(baselines) : null,
        };
    }

    /// <summary>IterationLimit becomes iteration-limit.</summary>
    private static string NameOf(SolveStatus status) => JsonNamingPolicy.KebabCaseLower.ConvertName(status.ToString());

    private static SolveStatus ReadStatus(JsonValue? json) =>
        json?.Choice<SolveStatus>(NameOf, "a status, such as time-limit") ?? SolveStatus.Converged;

    private static void WriteBaselines(Utf8JsonWriter writer, IReadOnlyDictionary<int, BaselineHazard> baselines)
    {
        writer.WriteStartArray("baselines");
        foreach ((int stratum, BaselineHazard baseline) in baselines)
        {
            writer.WriteStartObject();
            writer.WriteNumber("stratum", stratum);
            WriteBaseline(writer, baseline);
            writer.WriteEndObject();
        }
        writer.WriteEndArray();
    }

    private static void WriteBaseline(Utf8JsonWriter writer, BaselineHazard baseline)
    {
        writer.WriteNumbers("times", baseline.Times);
        writer.WriteNumbers("logHazards", baseline.LogHazards);
        if (baseline.LastFollowUp is double lastFollowUp)
            writer.WriteNumber("lastFollowUp", lastFollowUp);
    }

    private static Dictionary<int, BaselineHazard> ReadBaselines(JsonValue list)
    {
        var baselines = new Dictionary<int, BaselineHazard>();
        foreach (JsonValue item in list.Items)
        {
            if (!baselines.TryAdd(item["stratum"].Integer(int.MinValue, int.MaxValue), ReadBaseline(item)))
                throw list.Fault("holds a stratum twice.");
        }
        return baselines;
    }

    private static BaselineHazard ReadBaseline(JsonValue json) =>
        new(json["times"].Numbers(), json["logHazards"].Numbers())
        {
            LastFollowUp = json.Optional("lastFollowUp")?.Number,
        };
}
