namespace L1Native;

/// <summary>The answer of <see cref="Lasso.Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>.</summary>
public sealed class FitResult : SolveReport
{
    internal FitResult(Outcome outcome, RegressionModel model)
        : base(outcome) => Model = model;

    /// <summary>The model. Its loss carries the parameter that was used, estimated or not.</summary>
    public RegressionModel Model { get; }

    /// <summary>
    /// The smallest lambda at which every penalised coefficient is 0 at a stationary point. For ridge, that of an l1
    /// ratio of 0.001. It is NaN if the call was stopped before it was found.
    /// </summary>
    public double LambdaMax { get; internal init; }

    /// <summary>
    /// Each column's weighted standard deviation. Times a coefficient's size, it ranks the columns by importance. It is
    /// NaN for an operator that is neither stored nor standardised.
    /// </summary>
    public ReadOnlyMemory<double> ColumnDeviations { get; internal init; }

    /// <summary>
    /// The share of the deviance explained, beside the model with no penalised column: R squared, for the squared loss.
    /// </summary>
    public double ExplainedDeviance { get; internal init; }

    /// <summary>
    /// The rows, counted from 0, that a robust loss discounts: those whose residual passes 3 sigma, where Huber's delta
    /// is 1.345 sigma, Tukey's is 4.685 sigma, and nu is (2.385 sigma)^2. With a reducer, only this process's own.
    /// </summary>
    public IReadOnlyList<int> Outliers { get; internal init; } = [];

    /// <summary>
    /// Under a robust loss, how much each row counts beside least squares: from 1 for a row that fits, to 0 for one
    /// that is set aside or has no weight. Empty under any other loss. With a reducer, only this process's own rows.
    /// </summary>
    public ReadOnlyMemory<double> RobustWeights { get; internal init; }

    /// <summary>
    /// The penalised fit's share of the model, as given or as chosen. It is 1 if the model is not relaxed.
    /// </summary>
    public double Relax { get; internal init; } = 1;

    /// <summary>The l1 ratio, as given or as chosen.</summary>
    public double L1Ratio { get; internal init; }

    /// <summary>
    /// Each row's expected target, or its probability of each class in turn, by a fit that did not train on it. For
    /// Cox's loss it is the risk beside that of the mean training row. The folds' fits take the chosen lambda, unless
    /// they are nested and choose their own. A row that nothing held out has NaN. Empty without
    /// <see cref="FitOptions.KeepPredictions"/>.
    /// </summary>
    public ReadOnlyMemory<double> OutOfFoldPredictions { get; internal set; }

    /// <summary>Null without <see cref="FitOptions.Nested"/>, or if the call was stopped first.</summary>
    public NestedResult? Nested { get; internal set; }

    /// <summary>Null without <see cref="FitOptions.Holdout"/>, or if the call was stopped first.</summary>
    public HoldoutResult? Holdout { get; internal set; }

    /// <summary>Null without <see cref="FitOptions.Stability"/>, or if the call was stopped first.</summary>
    public StabilityResult? Stability { get; internal set; }

    /// <summary>How lambda was chosen. Null if it was given, or if no column can explain anything.</summary>
    public CrossValidationResult? CrossValidation { get; internal init; }

    /// <summary>How the fit ended, and then the model and any warnings, each on a line.</summary>
    public override string ToString() => string.Join('\n', [base.ToString(), Model.ToString(), .. Warnings]);
}
