using System.Text.Json;

namespace L1Native.IO;

/// <summary>The fields of a model file that hold the model itself.</summary>
internal static class ModelJson
{
    /// <summary>The version that can leave out the coefficients that are 0.</summary>
    public const int CompactVersion = 4;

    /// <summary>Fewer zeros take under 70 kB, and so a model keeps the form that earlier releases read.</summary>
    private const int LeastZerosLeftOut = 10_000;

    /// <summary>An index takes about as much room as this many zeros.</summary>
    private const int ZerosPerIndex = 2;

    public static bool IsCompact(RegressionModel model)
    {
        long zeros = (long)model.Intercepts.Length * model.Columns - model.Indices.Length;
        return zeros >= Math.Max(LeastZerosLeftOut, (long)ZerosPerIndex * model.Indices.Length);
    }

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

        WriteCoefficients(writer, model);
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
        bool hasClasses = loss.Link == LinkFunction.Softmax;
        double[] classes = hasClasses ? root["classes"].Numbers() : [];
        double[] intercepts = hasClasses ? root["intercepts"].Numbers() : [root["intercept"].Number];
        (int[] indices, double[] values) = ReadCoefficients(
            root,
            (long)Math.Max(1, classes.Length) * schema.FeatureCount
        );

        double lambda = root["lambda"].Number;
        IReadOnlyList<string> names = root.Optional("featureNames") is JsonValue list
            ? [.. list.Items.Select(name => name.Text)]
            : schema.FeatureNames;
        return new RegressionModel(loss, intercepts, schema.FeatureCount, indices, values, lambda, classes)
        {
            FeatureNames = names,
            Status = ReadStatus(root.Optional("status")),
            NeedsOffsets = root.Optional("needsOffsets")?.Truth ?? schema.OffsetName is not null,
            Baseline = root.Optional("baseline") is JsonValue baseline ? ReadBaseline(baseline) : null,
            BaselinesByStratum = root.Optional("baselines") is JsonValue baselines ? ReadBaselines(baselines) : null,
        };
    }

    private static void WriteCoefficients(Utf8JsonWriter writer, RegressionModel model)
    {
        if (!IsCompact(model))
        {
            writer.WriteNumbers("coefficients", model.Coefficients);
            return;
        }

        writer.WriteNumbers("indices", Array.ConvertAll(model.Indices.ToArray(), index => (double)index));
        writer.WriteNumbers("values", model.Values.Span);
    }

    private static (int[] Indices, double[] Values) ReadCoefficients(JsonValue root, long count)
    {
        bool mayBeCompact = root["version"].Number >= CompactVersion;
        if (mayBeCompact && root.Optional("indices") is JsonValue list)
        {
            if (root.Optional("coefficients") is not null)
                throw root.Fault("has both 'coefficients' and 'indices'.");
            return (list.Integers(0, (int)Math.Min(count - 1, int.MaxValue)), root["values"].Numbers());
        }

        double[] coefficients = root["coefficients"].Numbers();
        ModelFile.RequireCount(coefficients.Length, count);
        return ([.. Enumerable.Range(0, coefficients.Length)], coefficients);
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
