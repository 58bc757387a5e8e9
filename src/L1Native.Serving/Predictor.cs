namespace L1Native.IO;

#pragma warning disable RS0026 // The overloads differ in their required arguments.

/// <summary>
/// Predicts one row at a time from raw values under their columns' names. It codes categories, fills gaps and works out
/// any formula as training did, in time that follows the model's nonzeros. Threads may share it.
/// </summary>
/// <remarks>
/// A prediction allocates nothing, unless a text has to be rewritten: a date that is not in ISO form, or a category
/// with a line break or a separate accent. A category that training never saw has no effect. A row that lacks a needed
/// column, or has a value that does not suit one, throws an <see cref="ArgumentException"/> that names the column.
/// </remarks>
public sealed class Predictor
{
    private readonly ModelFile file;
    private readonly RowPlan plan;

    /// <summary>Pairs a model with the schema of its data. Without one, the columns are the model's features.</summary>
    public Predictor(RegressionModel model, DataSchema? schema = null)
        : this(new ModelFile(model, schema)) { }

    private Predictor(ModelFile file)
    {
        this.file = file;
        plan = new RowPlan(file);
        InputNames = [.. plan.Inputs.Names];
    }

    /// <summary>
    /// The model, which predicts from features that are coded already: doubles, floats or a sparse row.
    /// </summary>
    public RegressionModel Model => file.Model;

    /// <summary>How the training data's columns became features.</summary>
    public DataSchema Schema => file.Schema;

    /// <summary>
    /// The label of each of a multinomial model's classes, or a logistic model's two with the positive one last. Empty
    /// for any other model.
    /// </summary>
    public IReadOnlyList<string> Labels => file.Labels;

    /// <summary>
    /// The names that a row must have, exactly as here. Any other is ignored. An offset that came from no column is
    /// called <c>offset</c>.
    /// </summary>
    public IReadOnlyList<string> InputNames { get; }

    /// <summary>Reads a model file.</summary>
    /// <param name="path">The file.</param>
    /// <param name="loss">The custom loss that the model was fitted with, if it was.</param>
    /// <exception cref="DataFileException">
    /// The file is broken, is not a model, comes from a newer version, or needs another loss.
    /// </exception>
    public static Predictor Load(string path, CustomLoss? loss = null) => new(ModelFile.Load(path, loss));

    /// <summary>Reads a model from a stream, which is left open.</summary>
    /// <inheritdoc cref="Load(string, CustomLoss?)"/>
    public static Predictor Load(Stream stream, CustomLoss? loss = null) => new(ModelFile.Load(stream, loss));

    /// <inheritdoc cref="Load(string, CustomLoss?)"/>
    public static Task<Predictor> LoadAsync(
        string path,
        CustomLoss? loss = null,
        CancellationToken cancellationToken = default
    )
    {
        ArgumentNullException.ThrowIfNull(path);
        return AsyncSource.RunAsync(() => Load(path, loss), cancellationToken);
    }

    /// <summary>Reads a model from a stream, which is left open and is never read synchronously.</summary>
    /// <inheritdoc cref="Load(string, CustomLoss?)"/>
    public static Task<Predictor> LoadAsync(
        Stream stream,
        CustomLoss? loss = null,
        CancellationToken cancellationToken = default
    ) => AsyncSource.ReadAsync(stream, source => Load(source, loss), cancellationToken);

    /// <summary>
    /// The expected target. For the logistic loss it is the probability of the positive label, for Cox's the relative
    /// risk, and for the multinomial the code of the likeliest class. A formula's function of the target is undone.
    /// </summary>
    public double Predict(params ReadOnlySpan<(string Name, RawValue Value)> row)
    {
        using var coded = new CodedRow(plan, row);
        return file.InTargetUnits(Model.Predict(coded.Indices, coded.Values, coded.Offset));
    }

    /// <summary>The linear prediction: the log odds, say, or the log risk that a baseline hazard takes.</summary>
    /// <exception cref="InvalidOperationException">The model is multinomial, and so has several.</exception>
    public double PredictLinear(params ReadOnlySpan<(string Name, RawValue Value)> row)
    {
        using var coded = new CodedRow(plan, row);
        return Model.PredictLinear(coded.Indices, coded.Values, coded.Offset);
    }

    /// <summary>
    /// Overwrites <paramref name="result"/> with the probability of each of the <see cref="Labels"/>.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is neither logistic nor multinomial.</exception>
    public void PredictProbabilities(ReadOnlySpan<(string Name, RawValue Value)> row, Span<double> result)
    {
        using var coded = new CodedRow(plan, row);
        Model.PredictProbabilities(coded.Indices, coded.Values, result, coded.Offset);
    }

    /// <summary>
    /// The likeliest of the <see cref="Labels"/>. Of two that are equally likely, it is the positive one.
    /// </summary>
    /// <exception cref="InvalidOperationException">The model is neither logistic nor multinomial.</exception>
    public string PredictLabel(params ReadOnlySpan<(string Name, RawValue Value)> row)
    {
        if (Labels.Count == 0)
            throw new InvalidOperationException("Only a logistic or multinomial model has labels: call Predict.");
        if (Model.Classes.IsEmpty)
            return Labels[PredictLinear(row) >= 0 ? 1 : 0];

        int place = Model.Classes.IndexOf(Predict(row));
        return place >= 0
            ? Labels[place]
            : throw new ArgumentException("The row's values are too large to predict from.");
    }

    /// <inheritdoc cref="RegressionModel.ToString"/>
    public override string ToString() => Model.ToString();
}
