using System.Runtime.CompilerServices;
using System.Text.Json;

namespace L1Native.IO;

/// <summary>A model with the schema of its data, as a JSON file that reads back exactly.</summary>
public sealed class SavedModel
{
    /// <summary>Pairs a model with a schema. Without one, later data is matched by position.</summary>
    public SavedModel(RegressionModel model, DataSchema? schema = null)
    {
        ArgumentNullException.ThrowIfNull(model);
        int count = model.Columns;
        Model = model;
        Schema = schema ?? new DataSchema([], count);

        if (Schema.FeatureCount != count)
        {
            string expected = Invariant($"expected {Schema.FeatureCount} entries, one for each feature.");
            throw new ArgumentException(Invariant($"The model has {count} coefficients: {expected}"));
        }

        if (model.Classes.IsEmpty && Schema.Labels.Count is not (0 or 2))
            throw new ArgumentException("The schema must have two labels or none.");
        if (
            Schema.Labels.Count > 0
            && model
                .Classes.ToArray()
                .Except(Enumerable.Range(0, Schema.Labels.Count).Select(code => (double)code))
                .Any()
        )
            throw new ArgumentException("Each of the model's classes must be the place of one of the schema's labels.");
    }

    /// <summary>The model.</summary>
    public RegressionModel Model { get; }

    /// <summary>What <see cref="DataReader.ReadForPrediction(string, DataSchema, ReadOptions?)"/> needs.</summary>
    public DataSchema Schema { get; }

    /// <summary>
    /// The label of each of a multinomial model's classes, or a logistic model's two with the positive one last. Empty
    /// for any other model.
    /// </summary>
    public IReadOnlyList<string> Labels
    {
        get
        {
            double[] codes = Model.Loss.Link == LinkFunction.Logit ? [0, 1] : Model.Classes.ToArray();
            return Array.ConvertAll(codes, code =>
                Schema.Labels.Count > 0 ? Schema.Labels[(int)code] : Wording.Number(code)
            );
        }
    }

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

    /// <summary>Reads a model from a stream, which is left open.</summary>
    /// <inheritdoc cref="Load(string)"/>
    [OverloadResolutionPriority(-1)]
    public static SavedModel Load(Stream stream) => FromStream(stream, customLoss: null);

    /// <summary>Reads a model that was fitted with a custom loss from a stream, which is left open.</summary>
    /// <inheritdoc cref="Load(string, CustomLoss)"/>
    [OverloadResolutionPriority(-1)]
    public static SavedModel Load(Stream stream, CustomLoss loss)
    {
        ArgumentNullException.ThrowIfNull(loss);
        return FromStream(stream, loss);
    }

#pragma warning disable RS0026 // The overloads differ in their required arguments.
    /// <summary>
    /// Reads rows to predict, as <see cref="DataReader.ReadForPrediction(string, DataSchema, ReadOptions?)"/> does. A
    /// column that has no effect in this model may have gaps or be absent, so its features hold no meaningful values.
    /// If the file has the target, the events, the entry times, the strata or the weights, they are read too, and no
    /// fault in them is an error. The weights are the column that <see cref="ReadOptions.Weights"/> names, or else the
    /// one that training used.
    /// </summary>
    public DataSet ReadRows(string path, ReadOptions? options = null) =>
        DataReader.ReadUsedFeatures(path, stream: null, this, options);

    /// <summary>
    /// Reads rows to predict from a stream, which is left open. The name is for messages, and hints at the format.
    /// </summary>
    /// <inheritdoc cref="ReadRows(string, ReadOptions?)"/>
    public DataSet ReadRows(Stream stream, string name, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return DataReader.ReadUsedFeatures(name, stream, this, options);
    }
#pragma warning restore RS0026

    /// <summary>
    /// Predicts each row as <see cref="RegressionModel.Predict(ILinearOperator, Span{double}, ReadOnlySpan{double})"/>
    /// does, with the rows' own offsets. If a formula wraps the target in a function, this undoes it, which gives the
    /// target's median rather than its mean.
    /// </summary>
    /// <param name="rows">Rows that were read for this model, or that it was fitted to.</param>
    public double[] Predict(DataSet rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        double[] predictions = new double[rows.Features.Rows];
        Model.Predict(rows.Features, predictions, rows.Offsets.GetValueOrDefault().Span);
        return Schema.FormulaTerms?.TargetFunction is { } function
            ? Array.ConvertAll(predictions, prediction => function.Undo(prediction))
            : predictions;
    }

    /// <summary>
    /// Writes the model file. A custom loss is saved by name, so reading the file needs that loss again:
    /// see <see cref="Load(string, CustomLoss)"/>.
    /// </summary>
    /// <exception cref="DataFileException">The file cannot be written.</exception>
    public void Save(OutputFile file)
    {
        ArgumentNullException.ThrowIfNull(file);
        file.Write(Save);
    }

    /// <summary>Writes the model to a stream, which is left open.</summary>
    [OverloadResolutionPriority(-1)]
    public void Save(Stream stream)
    {
        ArgumentNullException.ThrowIfNull(stream);
        int version = Model.BaselinesByStratum is null ? SchemaJson.VersionFor(Schema) : SchemaJson.NewestVersion;
        JsonFile.Write(stream, version, indented: true, WriteFields);
    }

    /// <summary>
    /// Writes the model as an ONNX graph, to a stream that is left open. The graph codes categories, fills gaps and
    /// works out any formula itself, and its first output, <c>prediction</c>, is the expected target or the probability
    /// of each class. For a Cox model it is the relative risk, which may overflow, and <c>logRisk</c> is a second
    /// output.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// The loss is a custom one, or a column is named <c>prediction</c>.
    /// </exception>
    public void ExportOnnx(Stream stream) => ExportOnnx(stream, survivalTimes: []);

    /// <summary>
    /// Writes a Cox model's graph with a third output, <c>survival</c>: the chance of surviving past each of the times.
    /// If the model has strata, the graph then takes each row's too.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A time is not finite, or there are times and the model has no baseline hazard, or it cannot be exported at all.
    /// </exception>
    public void ExportOnnx(Stream stream, ReadOnlySpan<double> survivalTimes)
    {
        ArgumentNullException.ThrowIfNull(stream);
        double[] times = survivalTimes.ToArray();
        if (times.Length > 0 && Model is { Baseline: null, BaselinesByStratum: null })
            throw new ArgumentException("Only a Cox model with its baseline hazard has survival times.");
        if (!times.All(double.IsFinite))
            throw new ArgumentException("The survival times must be finite.");
        new ModelGraph(this, times).Build().Write(stream);
    }

    private static SavedModel FromStream(Stream stream, CustomLoss? customLoss)
    {
        ArgumentNullException.ThrowIfNull(stream);
        return JsonFile.Read("the model", SchemaJson.NewestVersion, root => Read(root, customLoss), stream);
    }

    private static SavedModel Read(JsonValue root, CustomLoss? customLoss)
    {
        if (root.Optional("schema") is null || root.Optional("version") is null)
            throw root.Fault("is not a model saved with --out: it lacks 'version' or 'schema'.");

        DataSchema schema = SchemaJson.Read(root["schema"]);
        return new SavedModel(ModelJson.Read(root, schema, customLoss), schema);
    }

    /// <summary>
    /// For each feature that the columns give as they are, whether the model uses it: itself, by its marker, or in a
    /// formula.
    /// </summary>
    internal bool[] FindUsedFeatures()
    {
        bool[] used = new bool[Schema.PlainFeatureCount];
        foreach (int feature in KeptFeatures())
        {
            if (feature >= Schema.FirstMarker)
                used[Schema.Imputation!.Marked[feature - Schema.FirstMarker]] = true;
            else if (Schema.FormulaTerms is null)
                used[feature] = true;
        }

        if (FindUsedVariables() is not { } isUsed)
            return used;

        (SourceColumn Column, int First)[] columns = [.. Schema.PlacedColumns()];
        foreach (Variable variable in Schema.FormulaTerms!.Variables.Where((_, place) => isUsed[place]))
            used.AsSpan(columns[variable.Column].First, columns[variable.Column].Column.FeatureCount).Fill(true);
        return used;
    }

    /// <summary>For each variable of the formula, whether the model uses it. Null if there is no formula.</summary>
    internal bool[]? FindUsedVariables() =>
        Schema.FormulaFeatures?.FindVariablesOf(KeptFeatures().Where(feature => feature < Schema.FirstMarker));

    /// <summary>The features that have a coefficient in any class, in order.</summary>
    internal IEnumerable<int> KeptFeatures() =>
        Enumerable
            .Range(0, Model.Coefficients.Length)
            .Where(place => Model.Coefficients[place] != 0)
            .Select(place => place % Model.Columns)
            .Distinct()
            .Order();

    private void WriteFields(Utf8JsonWriter writer)
    {
        ModelJson.Write(writer, Model, Schema);
        SchemaJson.Write(writer, Schema);
    }
}
