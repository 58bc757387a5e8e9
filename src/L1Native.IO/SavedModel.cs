using System.Runtime.CompilerServices;

namespace L1Native.IO;

/// <summary>A model with the schema of its data, as a JSON file that reads back exactly.</summary>
public sealed class SavedModel
{
    private readonly ModelFile content;

    /// <summary>Pairs a model with a schema. Without one, later data is matched by position.</summary>
    public SavedModel(RegressionModel model, DataSchema? schema = null) => content = new ModelFile(model, schema);

    private SavedModel(ModelFile content) => this.content = content;

    /// <summary>The model.</summary>
    public RegressionModel Model => content.Model;

    /// <summary>What <see cref="DataReader.ReadForPrediction(string, DataSchema, ReadOptions?)"/> needs.</summary>
    public DataSchema Schema => content.Schema;

    /// <inheritdoc cref="Predictor.Labels"/>
    public IReadOnlyList<string> Labels => content.Labels;

    /// <summary>Reads a model file.</summary>
    /// <exception cref="DataFileException">
    /// The file is broken, is not a model, comes from a newer version, or needs a custom loss.
    /// </exception>
    public static SavedModel Load(string path) => new(ModelFile.Load(path, loss: null));

    /// <summary>Reads a model that was fitted with a custom loss, of which the file holds only the name.</summary>
    /// <exception cref="DataFileException">
    /// The file is broken, is not a model, comes from a newer version, or names another loss.
    /// </exception>
    public static SavedModel Load(string path, CustomLoss loss)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(loss);
        return new(ModelFile.Load(path, loss));
    }

    /// <summary>Reads a model from a stream, which is left open.</summary>
    /// <inheritdoc cref="Load(string)"/>
    [OverloadResolutionPriority(-1)]
    public static SavedModel Load(Stream stream) => new(ModelFile.Load(stream, loss: null));

    /// <summary>Reads a model that was fitted with a custom loss from a stream, which is left open.</summary>
    /// <inheritdoc cref="Load(string, CustomLoss)"/>
    [OverloadResolutionPriority(-1)]
    public static SavedModel Load(Stream stream, CustomLoss loss)
    {
        ArgumentNullException.ThrowIfNull(loss);
        return new(ModelFile.Load(stream, loss));
    }

#pragma warning disable RS0026 // The overloads differ in their required arguments.
    /// <inheritdoc cref="Predictor.LoadAsync(string, CustomLoss?, CancellationToken)"/>
    public static Task<SavedModel> LoadAsync(
        string path,
        CustomLoss? loss = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        return AsyncSource.RunAsync(() => new SavedModel(ModelFile.Load(path, loss)), cancellationToken);
    }

    /// <inheritdoc cref="Predictor.LoadAsync(Stream, CustomLoss?, CancellationToken)"/>
    public static Task<SavedModel> LoadAsync(
        Stream stream,
        CustomLoss? loss = null,
        CancellationToken cancellationToken = default
    ) => AsyncSource.ReadAsync(stream, source => new SavedModel(ModelFile.Load(source, loss)), cancellationToken);

    /// <inheritdoc cref="Save(OutputFile)"/>
    public Task SaveAsync(OutputFile file, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(file);
        return AsyncSource.RunAsync(() => Save(file), cancellationToken);
    }

    /// <summary>Writes the model to a stream, which is left open and is never written synchronously.</summary>
    public Task SaveAsync(Stream stream, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(stream);
        using var json = new MemoryStream();
        Save(json);
        return stream.WriteAsync(json.GetBuffer().AsMemory(0, (int)json.Length), cancellationToken).AsTask();
    }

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

    /// <summary>Reads rows to predict from a stream, which is left open and is never read synchronously.</summary>
    /// <inheritdoc cref="ReadRows(string, ReadOptions?)"/>
    public Task<DataSet> ReadRowsAsync(
        Stream stream,
        string name,
        ReadOptions? options = null,
        CancellationToken cancellationToken = default
    ) => DataReader.LoadAsync(stream, name, options, ReadRows, cancellationToken);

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
        for (int row = 0; row < predictions.Length; row++)
            predictions[row] = content.InTargetUnits(predictions[row]);
        return predictions;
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
        content.Save(stream);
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

    /// <inheritdoc cref="RegressionModel.ToString"/>
    public override string ToString() => Model.ToString();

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

        foreach (Variable variable in Schema.FormulaTerms!.Variables.Where((_, place) => isUsed[place]))
            used.AsSpan(Schema.FirstFeatureOf(variable.Column), Schema.Columns[variable.Column].FeatureCount)
                .Fill(true);
        return used;
    }

    /// <summary>For each variable of the formula, whether the model uses it. Null if there is no formula.</summary>
    internal bool[]? FindUsedVariables() =>
        Schema.FormulaFeatures?.FindVariablesOf(KeptFeatures().Where(feature => feature < Schema.FirstMarker));

    /// <inheritdoc cref="ModelFile.KeptFeatures"/>
    internal int[] KeptFeatures() => content.KeptFeatures();
}
