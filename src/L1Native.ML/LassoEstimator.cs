namespace L1Native.ML;

/// <summary>
/// A trainer for an ML.NET pipeline: a binary classifier with <see cref="Loss.Logistic"/>, a multiclass one with
/// <see cref="Loss.Multinomial"/>, and a regressor with any other loss.
/// </summary>
public sealed class LassoEstimator : IEstimator<LassoTransformer>
{
    internal const string DefaultLabelColumn = "Label";

    private readonly MLContext context;
    private readonly FitOptions options;

    /// <summary>Makes a trainer. With no lambda in the options, each fit chooses one by cross-validation.</summary>
    public LassoEstimator(MLContext context, FitOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(context);
        this.context = context;
        this.options = options ?? new FitOptions();
        if (HasValuesForRows(this.options))
        {
            throw new ArgumentException(
                "A pipeline chooses its own rows, so it takes no list of weights, offsets, events, entry times, "
                    + "strata or folds. Set WeightColumn, OffsetColumn or EventColumn.",
                nameof(options)
            );
        }
    }

    /// <summary>The column of features: a vector of Single or Double, of a known size.</summary>
    public string FeatureColumn { get; init; } = ScoreMapping.DefaultFeatureColumn;

    /// <summary>
    /// The column to predict: Boolean for the logistic loss, a key for the multinomial, and otherwise Single or Double.
    /// </summary>
    public string LabelColumn { get; init; } = DefaultLabelColumn;

    /// <summary>The column of row weights, Single or Double, if there is one.</summary>
    public string? WeightColumn { get; init; }

    /// <summary>
    /// The column added to the linear prediction, Single or Double, if there is one. Scoring needs it too.
    /// </summary>
    public string? OffsetColumn { get; init; }

    /// <summary>For Cox's loss, the Boolean column that is true where a time ends in an event.</summary>
    public string? EventColumn { get; init; }

    /// <summary>
    /// Reads the data into memory, in one pass, and fits it. A fit that stops short is returned too, with a warning in
    /// the context's log. The time limit and the token cover the reading: a stop there leaves only an intercept.
    /// </summary>
    /// <exception cref="ArgumentException">
    /// A column is missing or of the wrong type, a value is not finite, or an option is invalid.
    /// </exception>
    /// <exception cref="OperationCanceledException">
    /// The reading was stopped so early that not even an intercept can be fitted.
    /// </exception>
    public LassoTransformer Fit(IDataView input)
    {
        ArgumentNullException.ThrowIfNull(input);
        var limit = new ReadingLimit(options);
        var data = TrainingData.Read(input, this, options.Loss, limit);
        FitResult result = FitRows(data, limit);
        Log.WarnIfStoppedShort(context, result.Model);
        foreach (string warning in result.Warnings)
            Log.Warn(context, warning);
        var scoring = new Scoring(context, result.Model, FeatureColumn, OffsetColumn)
        {
            Centring = Columns.HoldsDoubles(input.Schema[FeatureColumn]) ? Centring.For(data.Features, result) : null,
            Label = options.Loss.Link == LinkFunction.Softmax ? input.Schema[LabelColumn] : null,
        };
        if (scoring.Centring is not null)
            Log.Warn(context, Centring.Warning);
        return new LassoTransformer(context, result, scoring, input.Schema, FeatureColumn);
    }

    /// <inheritdoc/>
    public SchemaShape GetOutputSchema(SchemaShape inputSchema)
    {
        ArgumentNullException.ThrowIfNull(inputSchema);

        // The new columns are those of other steps. Those take only Single, so they are shown converted features.
        SchemaShape singles = context
            .Transforms.Conversion.ConvertType(Scoring.PreparedFeatures, FeatureColumn)
            .GetOutputSchema(inputSchema);
        IEstimator<ITransformer> alike =
            options.Loss.Link == LinkFunction.Softmax
                ? context.MulticlassClassification.Trainers.LbfgsMaximumEntropy(LabelColumn, Scoring.PreparedFeatures)
                : new ScoreMapping(
                    context,
                    new RegressionModel(options.Loss, 0, [], 0),
                    Scoring.PreparedFeatures
                ).Estimator;
        return new SchemaShape(alike.GetOutputSchema(singles).Where(column => column.Name != Scoring.PreparedFeatures));
    }

    private FitResult FitRows(TrainingData data, ReadingLimit limit)
    {
        string stop = $"The fit was stopped while it read its data, after {data.Labels.Length} rows.";
        if (limit.HasCutShort)
            Log.Warn(context, stop);

        try
        {
            return Lasso.Fit(data.Features, data.Labels, data.Bind(limit.Remaining()));
        }
        catch (ArgumentException error) when (limit.HasCutShort)
        {
            // The first rows may hold no event, or be fewer than the folds, which is no fault of the data.
            throw new OperationCanceledException($"{stop} {error.Message}", error, options.CancellationToken);
        }
    }

    private static bool HasValuesForRows(FitOptions options) =>
        !options.Weights.IsEmpty
        || !options.Offsets.IsEmpty
        || !options.Events.IsEmpty
        || !options.Entries.IsEmpty
        || !options.Strata.IsEmpty
        || !options.FoldIndices.IsEmpty;
}
