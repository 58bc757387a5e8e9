namespace L1Native.ML;

/// <summary>
/// The steps that score a model on data of one schema. ML.NET's predictors take one vector of Single, so doubles are
/// centred and converted first, and an offset is joined to the features.
/// </summary>
internal sealed class Scoring(MLContext context, RegressionModel model, string featureColumn, string? offsetColumn)
{
    public const string PreparedFeatures = "LassoFeatures";
    private const string PreparedOffset = "LassoOffset";

    /// <summary>For a multinomial model, the column of keys that it was fitted to.</summary>
    public DataViewSchema.Column? Label { get; init; }

    public Centring? Centring { get; init; }

    public ITransformer For(DataViewSchema schema)
    {
        ITransformer[] steps = Steps(schema);
        return steps.Length == 1 ? steps[0] : new TransformerChain<ITransformer>(steps);
    }

    /// <summary>The last is the predictor.</summary>
    public ITransformer[] Steps(DataViewSchema schema)
    {
        DataViewSchema.Column features = Columns.Features(schema, featureColumn);
        if (Columns.SizeOf(features) != model.Columns)
            throw new ArgumentException(
                $"The column '{featureColumn}' has {Columns.SizeOf(features)} features, "
                    + $"but the model has {model.Columns}."
            );

        if (!Columns.HoldsDoubles(features) && offsetColumn is null)
            return [Predictor(model, features)];

        Centring? centring = Columns.HoldsDoubles(features) ? Centring : null;
        var steps = new TransformerChain<ITransformer>(
            centring is null ? [] : [centring.Step(context, PreparedFeatures, features)]
        );
        string source = centring is null ? featureColumn : PreparedFeatures;
        foreach (IEstimator<ITransformer> step in Preparation(schema, source))
            steps = steps.Append(step.Fit(new RowlessView(steps.GetOutputSchema(schema))));

        DataViewSchema.Column prepared = steps.GetOutputSchema(schema)[PreparedFeatures];
        return [.. steps, Predictor(centring?.Adjust(model) ?? model, prepared)];
    }

    private IEnumerable<IEstimator<ITransformer>> Preparation(DataViewSchema schema, string features)
    {
        yield return context.Transforms.Conversion.ConvertType(PreparedFeatures, features);
        if (offsetColumn is null)
            yield break;

        yield return context.Transforms.Conversion.ConvertType(
            PreparedOffset,
            Columns.Number(schema, offsetColumn).Name
        );
        yield return context.Transforms.Concatenate(PreparedFeatures, PreparedFeatures, PreparedOffset);
    }

    private ITransformer Predictor(RegressionModel line, DataViewSchema.Column features)
    {
        if (line.Loss is CustomLoss)
            return new ScoreMapping(context, line, features.Name).Transformer;

        var training = new DataViewSchema.Builder();
        training.AddColumn(features.Name, features.Type);
        if (Label is DataViewSchema.Column label)
            training.AddColumn(label.Name, label.Type, label.Annotations);
        return NativePredictor.For(context, line, training.ToSchema(), features, Label);
    }

    /// <summary>A schema alone, which is all that the steps of a preparation need to be fitted.</summary>
    private sealed class RowlessView(DataViewSchema schema) : IDataView
    {
        public bool CanShuffle => false;

        public DataViewSchema Schema => schema;

        public long? GetRowCount() => 0;

        public DataViewRowCursor GetRowCursor(IEnumerable<DataViewSchema.Column> columnsNeeded, Random? rand = null) =>
            throw new NotSupportedException("This view has only a schema.");

        public DataViewRowCursor[] GetRowCursorSet(
            IEnumerable<DataViewSchema.Column> columnsNeeded,
            int n,
            Random? rand = null
        ) => [GetRowCursor(columnsNeeded, rand)];
    }
}
