namespace L1Native;

/// <summary>A weighted mean over rows, which ranks can therefore measure apart.</summary>
internal sealed class RowMeanScore(string name, Func<double, double, double> ofRow) : Score(name, isHigherBetter: false)
{
    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    )
    {
        RequireOneLength(predictions.Length, targets.Length, weights.Length);
        double sum = 0;
        for (int i = 0; i < predictions.Length; i++)
        {
            if (weights[i] != 0)
                sum += weights[i] * ofRow(predictions[i], targets[i]);
        }

        return sum / Vectors.Sum(weights);
    }
}
