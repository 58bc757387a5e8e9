namespace L1Native;

/// <summary>
/// A measure of predictions, by which cross-validation can choose lambda. Derive from it for one of your own.
/// </summary>
public abstract class Score
{
    /// <param name="name">Names the score in messages and checkpoints.</param>
    /// <param name="isHigherBetter">Whether the best value is the highest, rather than the lowest.</param>
    protected Score(string name, bool isHigherBetter)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(name);
        Name = name;
        IsHigherBetter = isHigherBetter;
    }

    /// <summary>The weighted mean of the squared errors.</summary>
    public static Score MeanSquaredError { get; } = new RowMeanScore("mse", (mean, y) => (mean - y) * (mean - y));

    /// <summary>The weighted mean of the errors' sizes.</summary>
    public static Score MeanAbsoluteError { get; } = new RowMeanScore("mae", (mean, y) => Math.Abs(mean - y));

    /// <summary>The share of the weight whose likelier label is wrong. It needs the logistic loss.</summary>
    public static Score ErrorRate { get; } = new RowMeanScore("error", (chance, y) => chance > 0.5 ? 1 - y : y);

    /// <summary>
    /// The area under the ROC curve: how often a row of the greater label outranks one of the other, with a half for a
    /// tie. It needs the logistic loss.
    /// </summary>
    public static Score Auc { get; } = new AucScore();

    /// <summary>The name: mse, mae, error, auc, or your own.</summary>
    public string Name { get; }

    /// <summary>Whether the best value is the highest, rather than the lowest.</summary>
    public bool IsHigherBetter { get; }

    /// <summary>
    /// Scores some rows. Cross-validation calls it for each fold and lambda, on several threads at once.
    /// </summary>
    /// <param name="predictions">Each row's expected target.</param>
    /// <param name="targets">Each row's target. For the logistic loss, 1 is the greater label and 0 the other.</param>
    /// <param name="weights">Each row's weight. Only their ratios matter.</param>
    public abstract double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    );

    private protected static void RequireOneLength(int predictions, int targets, int weights)
    {
        Require.Length(targets, predictions, "The list of targets");
        Require.Length(weights, predictions, "The list of weights");
    }
}
