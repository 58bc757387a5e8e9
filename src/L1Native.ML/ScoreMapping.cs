namespace L1Native.ML;

/// <summary>
/// Scoring as a custom mapping, for a loss that ML.NET has no predictor for. It also describes the new columns of the
/// others.
/// </summary>
internal sealed class ScoreMapping
{
    public const string DefaultFeatureColumn = "Features";

    private readonly RegressionModel model;

    /// <summary>A model without features, whose prediction is the loss's mean at the given offset.</summary>
    private readonly RegressionModel link;

    public ScoreMapping(MLContext context, RegressionModel model, string featureColumn)
    {
        this.model = model;
        link = new RegressionModel(model.Loss, 0, [], model.Lambda);

        var input = SchemaDefinition.Create(typeof(Row));
        input[0].ColumnName = featureColumn;
        if (model.Loss.Link == LinkFunction.Logit)
            Estimator = context.Transforms.CustomMapping<Row, Classified>(Classify, contractName: null, input);
        else
            Estimator = context.Transforms.CustomMapping<Row, Regressed>(Regress, contractName: null, input);

        // A custom mapping learns nothing, so no rows are needed to get its transformer.
        Transformer = Estimator.Fit(context.Data.LoadFromEnumerable<Row>([], input));
    }

    public IEstimator<ITransformer> Estimator { get; }

    public ITransformer Transformer { get; }

    private void Regress(Row row, Regressed scored) => scored.Score = Mean(LinearPredictor(row.Features));

    private void Classify(Row row, Classified scored)
    {
        double logOdds = LinearPredictor(row.Features);
        scored.Score = (float)logOdds;
        scored.Probability = Mean(logOdds);
        scored.PredictedLabel = logOdds > 0;
    }

    private float Mean(double linearPredictor) => (float)link.Predict([], linearPredictor);

    private double LinearPredictor(VBuffer<float> features)
    {
        ReadOnlySpan<double> coefficients = model.Coefficients;
        ReadOnlySpan<float> values = features.GetValues();
        ReadOnlySpan<int> indices = features.GetIndices();
        double sum = model.Intercept;
        for (int k = 0; k < values.Length; k++)
        {
            // A slot beyond the features is an offset. A gap in a feature without effect must not spoil the sum.
            int slot = features.IsDense ? k : indices[k];
            double coefficient = slot < coefficients.Length ? coefficients[slot] : 1;
            sum += coefficient == 0 ? 0 : values[k] * coefficient;
        }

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
