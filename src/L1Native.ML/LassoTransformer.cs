namespace L1Native.ML;

/// <summary>
/// Scores rows with a fitted model, in the columns that ML.NET's evaluators read. A regression adds Score, the expected
/// target. A logistic model adds Score (the log odds), Probability and PredictedLabel.
/// </summary>
/// <remarks>
/// ML.NET cannot save it. Save <see cref="Model"/> instead, and construct the transformer again from that.
/// </remarks>
public sealed class LassoTransformer : ITransformer
{
    private readonly ITransformer mapping;
    private readonly string featureColumn;

    /// <summary>Scores with a model that was fitted elsewhere, or loaded from a file.</summary>
    public LassoTransformer(
        MLContext context,
        RegressionModel model,
        string featureColumn = ScoreMapping.DefaultFeatureColumn
    )
    {
        ArgumentNullException.ThrowIfNull(context);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(featureColumn);
        Model = model;
        this.featureColumn = featureColumn;
        mapping = new ScoreMapping(context, model, featureColumn).Transformer;
    }

    /// <summary>The model, with a coefficient for each slot of the feature column.</summary>
    public RegressionModel Model { get; }

    /// <summary>
    /// The fit's status, certificate and cross-validation. Null unless a <see cref="LassoEstimator"/> made this
    /// transformer.
    /// </summary>
    public FitResult? Result { get; internal init; }

    bool ITransformer.IsRowToRowMapper => true;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        MappingFor(inputSchema).GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return MappingFor(input.Schema).Transform(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) =>
        MappingFor(inputSchema).GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx) =>
        throw new NotSupportedException(
            "ML.NET saves only its own models. Save the pipeline's earlier steps with ML.NET, "
                + "and this transformer's Model with L1Native.IO's SavedModel."
        );

    /// <summary>The mapping, once the features are known to suit the model.</summary>
    private ITransformer MappingFor(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        int size = Columns.SizeOf(Columns.Features(schema, featureColumn));
        if (size == Model.Coefficients.Length)
            return mapping;
        throw new ArgumentException(
            $"The column '{featureColumn}' has {size} features, but the model has {Model.Coefficients.Length}."
        );
    }
}
