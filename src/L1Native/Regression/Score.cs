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
    public static Score MeanSquaredError { get; } = RowMeanScore.OfErrors("mse", error => error * error);

    /// <summary>The weighted mean of the errors' sizes.</summary>
    public static Score MeanAbsoluteError { get; } = RowMeanScore.OfErrors("mae", Math.Abs);

    /// <summary>
    /// The share of the weight whose likeliest label is wrong. It needs the logistic or the multinomial loss.
    /// </summary>
    public static Score ErrorRate { get; } = new RowMeanScore("error", RowMeanScore.Mistake);

    /// <summary>
    /// The area under the ROC curve: how often a row of the greater label outranks one of the other, with a half for a
    /// tie. It needs the logistic loss.
    /// </summary>
    public static Score Auc { get; } = new AucScore();

    /// <summary>
    /// Harrell's concordance: how often an event has a higher risk than a row that outlasts it, with a half for a tie.
    /// It needs Cox's loss.
    /// </summary>
    public static Score Concordance { get; } = new ConcordanceScore();

    /// <summary>The name: deviance, mse, mae, error, auc, concordance, or your own.</summary>
    public string Name { get; }

    /// <summary>Whether the best value is the highest, rather than the lowest.</summary>
    public bool IsHigherBetter { get; }

    /// <summary>
    /// Twice the mean of a built-in loss above the least that it could be. For the squared loss, that is the mean
    /// squared error. A robust loss needs its parameter, as a fitted model's has.
    /// </summary>
    public static Score Deviance(Loss loss)
    {
        ArgumentNullException.ThrowIfNull(loss);
        Require.That(loss is not CustomLoss, "A custom loss has no deviance score, since its link is not known.");
        loss.RequireParameter();
        return new DevianceScore(loss);
    }

    /// <summary>The built-in scores that suit a fitted model's loss.</summary>
    public static IReadOnlyList<Score> AllFor(Loss loss) =>
        loss switch
        {
            CustomLoss => [MeanSquaredError, MeanAbsoluteError],
            { Ties: not null } => [Deviance(loss), Concordance],
            { Link: LinkFunction.Logit } => [Deviance(loss), MeanSquaredError, MeanAbsoluteError, Auc, ErrorRate],
            { Link: LinkFunction.Softmax } => [Deviance(loss), MeanSquaredError, MeanAbsoluteError, ErrorRate],
            _ => [Deviance(loss), MeanSquaredError, MeanAbsoluteError],
        };

    /// <summary>
    /// Scores some rows. Cross-validation calls it for each fold and lambda, on several threads at once.
    /// </summary>
    /// <param name="predictions">Each row's expected target, or its probability of each class in turn.</param>
    /// <param name="targets">
    /// Each row's target. For the logistic loss, 1 is the greater label and 0 the other. A class is given by its place,
    /// from 0. A censored time has a minus sign.
    /// </param>
    /// <param name="weights">Each row's weight. Only their ratios matter.</param>
    /// <exception cref="ArgumentException">A built-in score's lists are not for the same number of rows.</exception>
    public abstract double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    );

    /// <summary>
    /// Scores rows that may have entry times and strata, as those of a Cox fit can. Cross-validation calls this form,
    /// which by default ignores both.
    /// </summary>
    /// <param name="predictions">Each row's expected target, or its probability of each class in turn.</param>
    /// <param name="targets">Each row's target, as for the other form.</param>
    /// <param name="weights">Each row's weight.</param>
    /// <param name="entries">The time after which each row is at risk, or an empty list.</param>
    /// <param name="strata">Each row's stratum, or an empty list.</param>
    public virtual double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> entries,
        ReadOnlySpan<int> strata
    ) => Measure(predictions, targets, weights);

    private protected static void RequireOneLength(int predictions, int targets, int weights)
    {
        Require.Length(targets, predictions, "The list of targets");
        Require.Length(weights, predictions, "The list of weights");
    }
}
