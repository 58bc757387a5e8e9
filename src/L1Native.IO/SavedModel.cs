using System.Text.Json;

namespace L1Native.IO;

/// <summary>A model with the schema of its data, as a JSON file that reads back exactly.</summary>
public sealed class SavedModel
{
    /// <summary>Pairs a model with a schema. Without one, later data is matched by position.</summary>
    public SavedModel(RegressionModel model, DataSchema? schema = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        int count = model.Coefficients.Length;
        Model = model;
        Schema = schema ?? new DataSchema([], count);

        if (Schema.FeatureCount != count)
        {
            string expected = Invariant($"expected {Schema.FeatureCount} entries, one for each feature.");
            throw new ArgumentException(Invariant($"The model has {count} coefficients: {expected}"));
        }

        if (Schema.Labels.Count is not (0 or 2))
            throw new ArgumentException("The schema must have two labels or none.");
    }

    /// <summary>The model.</summary>
    public RegressionModel Model { get; }

    /// <summary>What <see cref="DataReader.ReadForPrediction(string, DataSchema, ReadOptions?)"/> needs.</summary>
    public DataSchema Schema { get; }

    /// <summary>Reads a model file.</summary>
    /// <exception cref="DataFileException">
    /// The file is broken, is not a model, comes from a newer version, or needs a custom loss.
    /// </exception>
    public static SavedModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return JsonFile.Read(path, SchemaJson.NewestVersion, root => Read(root, customLoss: null));
    }

    /// <summary>Reads a model that was fitted with a custom loss, of which the file holds only the name.</summary>
    /// <exception cref="DataFileException">
    /// The file is broken, is not a model, comes from a newer version, or names another loss.
    /// </exception>
    public static SavedModel Load(string path, CustomLoss loss)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(loss);
        return JsonFile.Read(path, SchemaJson.NewestVersion, root => Read(root, loss));
    }

    /// <summary>
    /// Reads rows to predict, as <see cref="DataReader.ReadForPrediction(string, DataSchema, ReadOptions?)"/> does. A
    /// column that has no effect in this model may have gaps or be absent, so its features hold no meaningful values.
    /// </summary>
    public DataSet ReadRows(string path, ReadOptions? options = null) =>
        DataReader.ReadUsedFeatures(path, Schema, FindUsedFeatures(), options);

    /// <summary>
    /// Writes the model file. A custom loss is saved by name, so reading the file needs that loss again:
    /// see <see cref="Load(string, CustomLoss)"/>.
    /// </summary>
    /// <exception cref="DataFileException">The file cannot be written.</exception>
    public void Save(OutputFile file)
    {
        ArgumentNullException.ThrowIfNull(file);
        file.Write(stream => JsonFile.Write(stream, SchemaJson.VersionFor(Schema), indented: true, WriteFields));
    }

    private static SavedModel Read(JsonValue root, CustomLoss? customLoss)
    {
        if (root.Optional("schema") is null || root.Optional("version") is null)
            throw root.Fault("is not a model saved with --out: it lacks 'version' or 'schema'.");

        Loss loss = LossJson.Read(root["loss"], customLoss);
        double intercept = root["intercept"].Number;
        double[] coefficients = root["coefficients"].Numbers();
        DataSchema schema = SchemaJson.Read(root["schema"]);
        var model = new RegressionModel(loss, intercept, coefficients, root["lambda"].Number)
        {
            NeedsOffsets = root.Optional("needsOffsets")?.Truth ?? schema.OffsetName is not null,
        };
        return new SavedModel(model, schema);
    }

    /// <summary>A feature is also used if its marker is.</summary>
    private bool[] FindUsedFeatures()
    {
        ReadOnlySpan<double> coefficients = Model.Coefficients;
        bool[] used = new bool[Schema.PlainFeatureCount];
        for (int feature = 0; feature < used.Length; feature++)
            used[feature] = coefficients[feature] != 0;

        int[] marked = Schema.Imputation?.Marked ?? [];
        for (int marker = 0; marker < marked.Length; marker++)
            used[marked[marker]] |= coefficients[used.Length + marker] != 0;
        return used;
    }

    private void WriteFields(Utf8JsonWriter writer)
    {
        LossJson.Write(writer, Model.Loss);
        writer.WriteNumber("lambda", Model.Lambda);
        writer.WriteNumber("intercept", Model.Intercept);
        writer.WriteNumbers("coefficients", Model.Coefficients);
        if (Model.NeedsOffsets && Schema.OffsetName is null)
            writer.WriteBoolean("needsOffsets", true);
        SchemaJson.Write(writer, Schema);
    }
}
