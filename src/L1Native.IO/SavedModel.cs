namespace L1Native.IO;

/// <summary>A model with the schema of its data, as a JSON file that reads back exactly.</summary>
public sealed class SavedModel
{
    /// <summary>Pairs a model with a schema. Without one, later data is matched by position.</summary>
    public SavedModel(RegressionModel model, DataSchema? schema = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        int count = model.Coefficients.Length;
        (Model, Schema) = (model, schema ?? new DataSchema([], count));
        if (Schema.FeatureCount != count)
            throw new ArgumentException(
                Invariant(
                    $"The model has {count} coefficients: expected {Schema.FeatureCount} entries, one for each feature."
                )
            );
        if (Schema.Labels.Count is not (0 or 2))
            throw new ArgumentException("The schema must have two labels or none.");
    }

    /// <summary>The model.</summary>
    public RegressionModel Model { get; }

    /// <summary>What <see cref="DataReader.ReadForPrediction(string, DataSchema, ReadOptions?)"/> needs.</summary>
    public DataSchema Schema { get; }

    /// <summary>Reads a model file.</summary>
    /// <exception cref="DataFileException">The file is broken, is not a model, or comes from a newer version.</exception>
    public static SavedModel Load(string path)
    {
        ArgumentNullException.ThrowIfNull(path);
        return JsonFile.Read(path, root =>
        {
            if (root.Optional("schema") is null || root.Optional("version") is null)
                throw root.Fault("is not a model saved with --out: it lacks 'version' or 'schema'.");
            var model = new RegressionModel(
                LossJson.Read(root["loss"]),
                root["intercept"].Number,
                root["coefficients"].Numbers(),
                root["lambda"].Number
            );
            return new SavedModel(model, SchemaJson.Read(root["schema"]));
        });
    }

    /// <summary>Writes the model file.</summary>
    /// <exception cref="DataFileException">The file cannot be written.</exception>
    public void Save(OutputFile file)
    {
        ArgumentNullException.ThrowIfNull(file);
        file.Write(stream => JsonFile.Write(stream, indented: true, writer =>
            {
                LossJson.Write(writer, Model.Loss);
                writer.WriteNumber("lambda", Model.Lambda);
                writer.WriteNumber("intercept", Model.Intercept);
                writer.WriteNumbers("coefficients", Model.Coefficients);
                SchemaJson.Write(writer, Schema);
            }));
    }
}
