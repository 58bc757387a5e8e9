namespace L1Native.ML;

/// <summary>
/// The steps that score a model on data of one schema. ML.NET's predictors take one vector of Single, so doubles are
/// converted first, and an offset is joined to the features.
/// </summary>
internal sealed class Scoring(MLContext context, RegressionModel model, string featureColumn, string? offsetColumn)
{
    public const string PreparedFeatures = "LassoFeatures";
    private const string PreparedOffset = "LassoOffset";

    /// <summary>For a multinomial model, the column of keys that it was fitted to.</summary>
    public DataViewSchema.Column? Label { get; init; }

    public ITransformer For(DataViewSchema schema)
    {
        DataViewSchema.Column features = Columns.Features(schema, featureColumn);
        if (Columns.SizeOf(features) != model.Columns)
            throw new ArgumentException(
                $"The column '{featureColumn}' has {Columns.SizeOf(features)} features, "
                    + $"but the model has {model.Columns}."
            );

        if (!Columns.HoldsDoubles(features) && offsetColumn is null)
            return Predictor(features);

        ITransformer preparation = Preparation(schema).Fit(new RowlessView(schema));
        return preparation.Append(Predictor(preparation.GetOutputSchema(schema)[PreparedFeatures]));
    }

    private IEstimator<ITransformer> Preparation(DataViewSchema schema)
    {
        IEstimator<ITransformer> singles = context.Transforms.Conversion.ConvertType(PreparedFeatures, featureColumn);
        if (offsetColumn is null)
            return singles;

        return singles
            .Append(
                context.Transforms.Conversion.ConvertType(PreparedOffset, Columns.Number(schema, offsetColumn).Name)
            )
            .Append(context.Transforms.Concatenate(PreparedFeatures, PreparedFeatures, PreparedOffset));
    }

    private ITransformer Predictor(DataViewSchema.Column features)
    {
        if (model.Loss is CustomLoss)
            return new ScoreMapping(context, model, features.Name).Transformer;

        var training = new DataViewSchema.Builder();
        training.AddColumn(features.Name, features.Type);
        if (Label is DataViewSchema.Column label)
            training.AddColumn(label.Name, label.Type, label.Annotations);
        return NativePredictor.For(context, model, training.ToSchema(), features, Label);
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
