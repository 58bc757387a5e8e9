namespace L1Native.ML;

/// <summary>Scoring as a custom mapping, since ML.NET lets no outside code derive a predictor or describe a new column.</summary>
internal static class ScoreMapping
{
    public const string DefaultFeatureColumn = "Features";

    public static (IEstimator<ITransformer> Estimator, ITransformer Transformer) Create(
        MLContext context,
        RegressionModel model,
        string featureColumn
    )
    {
        // With no features, a prediction is the loss's mean at the offset.
        var link = new RegressionModel(model.Loss, 0, [], model.Lambda);
        if (model.Loss != Loss.Logistic)
        {
            return Map<Regressed>(context, featureColumn, (row, scored) =>
                scored.Score = (float)link.Predict([], Linear(model, row.Features))
            );
        }

        return Map<Classified>(context, featureColumn, (row, scored) =>
        {
            double logOdds = Linear(model, row.Features);
            (scored.Score, scored.Probability, scored.PredictedLabel) = (
                (float)logOdds,
                (float)link.Predict([], logOdds),
                logOdds > 0
            );
        });
    }

    private static (IEstimator<ITransformer>, ITransformer) Map<TScored>(
        MLContext context,
        string featureColumn,
        Action<Row, TScored> score
    )
        where TScored : class, new()
    {
        var input = SchemaDefinition.Create(typeof(Row));
        input[0].ColumnName = featureColumn;
        IEstimator<ITransformer> estimator = context.Transforms.CustomMapping(score, contractName: null, input);

        // A custom mapping learns nothing, so no rows are needed to get its transformer.
        return (estimator, estimator.Fit(context.Data.LoadFromEnumerable<Row>([], input)));
    }

    private static double Linear(RegressionModel model, VBuffer<float> features)
    {
        ReadOnlySpan<double> coefficients = model.Coefficients;
        ReadOnlySpan<float> values = features.GetValues();
        ReadOnlySpan<int> indices = features.GetIndices();
        double sum = model.Intercept;
        for (int k = 0; k < values.Length; k++)
            sum += values[k] * coefficients[features.IsDense ? k : indices[k]];
        return sum;
    }

    private sealed class Row
    {
        public VBuffer<float> Features { get; set; }
    }

    private sealed class Regressed
    {
        public float Score { get; set; }
    }

    private sealed class Classified
    {
        public float Score { get; set; }

        public float Probability { get; set; }

        public bool PredictedLabel { get; set; }
    }
}
