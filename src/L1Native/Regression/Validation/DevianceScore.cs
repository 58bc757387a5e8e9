namespace L1Native;

/// <summary>Twice the mean of a loss above the least that it could be.</summary>
internal sealed class DevianceScore(Loss loss) : Score("deviance", isHigherBetter: false)
{
    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    ) => Measure(predictions, targets, weights, entries: [], strata: []);

    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> entries,
        ReadOnlySpan<int> strata
    )
    {
        if (loss.Link == LinkFunction.Softmax)
            return 2 * RowMeanScore.LogLoss.Measure(predictions, targets, weights);

        RequireOneLength(predictions.Length, targets.Length, weights.Length);
        double[] encoded = targets.ToArray();
        if (loss.Link == LinkFunction.Logit)
            Vectors.Scale(2, encoded, encoded, -1);

        RowLosses losses = loss.Ties is Ties ties
            ? OfTimes(
                SurvivalTimes.FromSigned(targets, entries, strata).WithExactTies(weights),
                weights.ToArray(),
                ties
            )
            : new SeparableLosses(loss, encoded, weights.ToArray(), offsets: null, rows: default);
        double[] linear = Array.ConvertAll(predictions.ToArray(), LinearPrediction);
        return 2 * (losses.Sum(linear) - losses.LeastSum()) / Vectors.Sum(weights);
    }

    private PartialLikelihood OfTimes(SurvivalTimes survival, double[] weights, Ties ties) =>
        new(
            loss,
            new RiskSetBuilder(survival, weights, ties).Build(survival.SortLatestFirst()),
            survival.Times,
            weights,
            offsets: null,
            constant: 0
        );

    /// <summary>A mean that has rounded to the edge of its range counts as just inside it.</summary>
    private double LinearPrediction(double mean)
    {
        if (loss.Link == LinkFunction.Logit)
        {
            double chance = Math.Clamp(mean, RowStatistics.LeastDivisor, Math.BitDecrement(1));
            return Math.Log(chance / (1 - chance));
        }

        return loss.Link == LinkFunction.Log ? Math.Log(Math.Max(mean, RowStatistics.LeastDivisor)) : mean;
    }
}
