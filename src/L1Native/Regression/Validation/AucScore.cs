namespace L1Native;

/// <summary>The area under the ROC curve. A proportion counts as that much of a row of each label.</summary>
internal sealed class AucScore() : Score("auc", isHigherBetter: true)
{
    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    )
    {
        RequireOneLength(predictions.Length, targets.Length, weights.Length);
        double[] sorted = predictions.ToArray();
        int[] order = Identity.Order(sorted.Length).ToArray();
        Array.Sort(sorted, order);

        double negativesBelow = 0;
        double wins = 0;
        for (int at = 0; at < sorted.Length; )
        {
            double positives = 0;
            double negatives = 0;
            for (double level = sorted[at]; at < sorted.Length && sorted[at].Equals(level); at++)
            {
                positives += weights[order[at]] * targets[order[at]];
                negatives += weights[order[at]] * (1 - targets[order[at]]);
            }

            wins += positives * (negativesBelow + negatives / 2);
            negativesBelow += negatives;
        }

        return wins / (negativesBelow * Vectors.Dot(weights, targets));
    }
}
