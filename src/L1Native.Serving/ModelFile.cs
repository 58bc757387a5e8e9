using System.Text.Json;

namespace L1Native.IO;

/// <summary>What a model file holds: a model, and the schema of its data.</summary>
internal sealed class ModelFile
{
    /// <summary>Without a schema, later data is matched by position.</summary>
    public ModelFile(RegressionModel model, DataSchema? schema)
    {
        ArgumentNullException.ThrowIfNull(model);
        Model = model;
        Schema = schema ?? new DataSchema([], model.Columns);
        RequireCount(model.Columns, Schema.FeatureCount);

        int labels = Schema.Labels.Count;
        if (model.Classes.IsEmpty && labels is not (0 or 2))
            throw new ArgumentException("The schema must have two labels or none.");
        if (labels > 0 && !model.Classes.ToArray().All(code => double.IsInteger(code) && code >= 0 && code < labels))
            throw new ArgumentException("Each of the model's classes must be the place of one of the schema's labels.");

        double[] codes = model.Loss.Link == LinkFunction.Logit ? [0, 1] : model.Classes.ToArray();
        Labels = [.. codes.Select(code => labels > 0 ? Schema.Labels[(int)code] : Wording.Number(code))];
    }

    public RegressionModel Model { get; }

    public DataSchema Schema { get; }

    public IReadOnlyList<string> Labels { get; }

    /// <summary>The compact version for a wide, sparse model, and otherwise the oldest that can hold it.</summary>
    private int Version
    {
        get
        {
            if (ModelJson.IsCompact(Model))
                return ModelJson.CompactVersion;
            return Model.BaselinesByStratum is null ? SchemaJson.VersionFor(Schema) : SchemaJson.NewestVersion;
        }
    }

    public static ModelFile Load(string path, CustomLoss? loss)
    {
        ArgumentNullException.ThrowIfNull(path);
        return JsonFile.Read(path, ModelJson.CompactVersion, root => Read(root, loss));
    }

    public static ModelFile Load(Stream stream, CustomLoss? loss)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return JsonFile.Read("the model", ModelJson.CompactVersion, root => Read(root, loss), stream);
    }

    public static void RequireCount(int coefficients, long features)
    {
        if (coefficients == features)
            return;
        throw new ArgumentException(
            Invariant($"The model has {coefficients} coefficients: expected {features} entries, one for each feature.")
        );
    }

    public void Save(Stream stream) => JsonFile.Write(stream, Version, indented: true, WriteFields);

    /// <summary>The features that have a coefficient in any class, in order.</summary>
    public int[] KeptFeatures() =>
        [.. Model.Indices.ToArray().Select(place => place % Model.Columns).Distinct().Order()];

    /// <summary>A mean response, with any function that the formula wraps the target in undone.</summary>
    public double InTargetUnits(double mean) => Schema.FormulaTerms?.TargetFunction?.Undo(mean) ?? mean;

    private static ModelFile Read(JsonValue root, CustomLoss? loss)
    {
        if (root.Optional("schema") is null || root.Optional("version") is null)
            throw root.Fault("is not a model saved with --out: it lacks 'version' or 'schema'.");

        DataSchema schema = SchemaJson.Read(root["schema"]);
        return new ModelFile(ModelJson.Read(root, schema, loss), schema);
    }

    private void WriteFields(Utf8JsonWriter writer)
    {
        ModelJson.Write(writer, Model, Schema);
        SchemaJson.Write(writer, Schema);
    }
}
