namespace L1Native;

/// <summary>How the labels that a threshold gives compare with the true ones. Each cell is a sum of weights.</summary>
/// <param name="TruePositives">Positive rows that are labelled positive.</param>
/// <param name="FalsePositives">Negative rows that are labelled positive.</param>
/// <param name="FalseNegatives">Positive rows that are labelled negative.</param>
/// <param name="TrueNegatives">Negative rows that are labelled negative.</param>
public readonly record struct ConfusionTable(
    double TruePositives,
    double FalsePositives,
    double FalseNegatives,
    double TrueNegatives
)
{
    /// <summary>The share of the rows labelled positive that are so. It is NaN if there are none.</summary>
    public double Precision => TruePositives / (TruePositives + FalsePositives);

    /// <summary>The share of the positive rows that are labelled so. It is NaN if there are none.</summary>
    public double Recall => TruePositives / (TruePositives + FalseNegatives);

    /// <summary>The share of all rows that are labelled wrongly.</summary>
    public double ErrorRate =>
        (FalsePositives + FalseNegatives) / (TruePositives + FalsePositives + FalseNegatives + TrueNegatives);

    /// <summary>Labels each row positive whose probability is at least the threshold.</summary>
    /// <param name="probabilities">Each row's probability of being positive.</param>
    /// <param name="targets">1 for a positive row and 0 for a negative one. A proportion is some of each.</param>
    /// <param name="threshold">From 0 to 1.</param>
    /// <param name="weights">Each row's weight, or an empty list if all count as 1.</param>
    public static ConfusionTable Of(
        ReadOnlySpan<double> probabilities,
        ReadOnlySpan<double> targets,
        double threshold,
        ReadOnlySpan<double> weights = default
    )
    {
        Require.Value(threshold is >= 0 and <= 1, threshold, "The threshold", "from 0 to 1");
        Require.Length(targets.Length, probabilities.Length, "The list of targets");
        Require.LengthIfGiven(weights.Length, probabilities.Length, "The list of weights");

        // Each is split by the label that the rows get, with the negative first.
        Span<double> positives = [0, 0];
        Span<double> negatives = [0, 0];
        for (int row = 0; row < targets.Length; row++)
        {
            if (targets[row] is not (>= 0 and <= 1))
                throw Require.BadEntry("Targets", row, targets[row], "from 0 to 1");

            double weight = weights.IsEmpty ? 1 : weights[row];
            int label = probabilities[row] >= threshold ? 1 : 0;
            positives[label] += weight * targets[row];
            negatives[label] += weight * (1 - targets[row]);
        }
        return new ConfusionTable(positives[1], negatives[1], positives[0], negatives[0]);
    }
}
