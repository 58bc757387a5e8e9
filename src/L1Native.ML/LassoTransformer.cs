namespace L1Native.ML;

/// <summary>
/// Scores rows with a fitted model, in the columns that ML.NET's evaluators read. A regression adds Score, the expected
/// target. A logistic model adds Score (the log odds), Probability and PredictedLabel. A multinomial one adds Score
/// (each class's probability) and PredictedLabel.
/// </summary>
/// <remarks>
/// It scores in single precision, after centring any Double features that need it, and is saved as ML.NET's own steps.
/// A custom loss cannot be saved that way.
/// </remarks>
public sealed class LassoTransformer : ISingleFeaturePredictionTransformer<RegressionModel>
{
    private const string RoundingWarning =
        "Double features are rounded to Single, because this model comes without the data to centre them by. "
        + "If any lie far from 0, as timestamps do, predict with the transformer's Model instead.";

    private readonly MLContext context;
    private readonly Scoring scoring;

    /// <summary>The columns that a saved transformer will expect.</summary>
    private readonly DataViewSchema inputs;
    private readonly string featureColumn;

    /// <summary>
    /// Scores with a model that was fitted elsewhere, or loaded from a file. A multinomial model's classes must be 0,
    /// 1, 2 and so on, and become the keys.
    /// </summary>
    public LassoTransformer(
        MLContext context,
        RegressionModel model,
        string featureColumn = ScoreMapping.DefaultFeatureColumn
    )
    {
        ArgumentNullException.ThrowIfNull(context);
        ArgumentNullException.ThrowIfNull(model);
        ArgumentNullException.ThrowIfNull(featureColumn);
        Log.WarnIfStoppedShort(context, model);
        this.context = context;
        Model = model;
        this.featureColumn = featureColumn;
        inputs = InputsOf(model, featureColumn);
        scoring = new Scoring(context, model, featureColumn, offsetColumn: null)
        {
            Label = model.Classes.IsEmpty ? null : inputs[1],
        };
    }

    internal LassoTransformer(
        MLContext context,
        FitResult result,
        Scoring scoring,
        DataViewSchema inputs,
        string featureColumn
    )
    {
        this.context = context;
        Result = result;
        Model = result.Model;
        this.scoring = scoring;
        this.inputs = inputs;
        this.featureColumn = featureColumn;
    }

    /// <summary>The model, with a coefficient for each slot of the feature column.</summary>
    public RegressionModel Model { get; }

    /// <summary>
    /// The fit's status, certificate and cross-validation. Null unless a <see cref="LassoEstimator"/> made this
    /// transformer.
    /// </summary>
    public FitResult? Result { get; }

    /// <summary>
    /// ML.NET's own predictor, which is this transformer's last step. Permutation importance by name takes it, with
    /// rows that this transformer has scored. It reads Double features, or features with an offset, from
    /// <c>LassoFeatures</c>.
    /// </summary>
    public ITransformer Predictor => scoring.Steps(inputs)[^1];

    bool ITransformer.IsRowToRowMapper => true;

    string ISingleFeaturePredictionTransformer<RegressionModel>.FeatureColumnName => featureColumn;

    DataViewType ISingleFeaturePredictionTransformer<RegressionModel>.FeatureColumnType => inputs[featureColumn].Type;

    /// <inheritdoc/>
    public DataViewSchema GetOutputSchema(DataViewSchema inputSchema) =>
        StepsFor(inputSchema).GetOutputSchema(inputSchema);

    /// <inheritdoc/>
    public IDataView Transform(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        return StepsFor(input.Schema).Transform(input);
    }

    IRowToRowMapper ITransformer.GetRowToRowMapper(DataViewSchema inputSchema) =>
        StepsFor(inputSchema).GetRowToRowMapper(inputSchema);

    void ICanSaveModel.Save(ModelSaveContext ctx)
    {
        if (Model.Loss is CustomLoss)
        {
            throw new NotSupportedException(
                "ML.NET cannot save a custom loss. Save the pipeline's earlier steps with ML.NET, "
                    + "and this transformer's Model with L1Native.IO's SavedModel."
            );
        }

        StepsFor(inputs).Save(ctx);
    }

    private static DataViewSchema InputsOf(RegressionModel model, string featureColumn)
    {
        var inputs = new DataViewSchema.Builder();
        inputs.AddColumn(featureColumn, new VectorDataViewType(NumberDataViewType.Single, model.Columns));
        if (model.Classes.IsEmpty)
            return inputs.ToSchema();

        double[] classes = model.Classes.ToArray();
        if (!classes.All(label => double.IsInteger(label) && label is >= 0 and < ushort.MaxValue))
            throw new ArgumentException(
                "ML.NET's classes are keys, so the model's must be small whole numbers from 0.",
                nameof(model)
            );
        inputs.AddColumn(LassoEstimator.DefaultLabelColumn, new KeyDataViewType(typeof(uint), (int)classes.Max() + 1));
        return inputs.ToSchema();
    }

    private ITransformer StepsFor(DataViewSchema schema)
    {
        ArgumentNullException.ThrowIfNull(schema);
        if (Result is null && Columns.HoldsDoubles(Columns.Features(schema, featureColumn)))
            Log.Warn(context, RoundingWarning);
        return scoring.For(schema);
    }
}
