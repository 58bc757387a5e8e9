namespace L1Native;

/// <summary>The answer of <see cref="Lasso.Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>.</summary>
public sealed class FitResult : SolveReport
{
    internal FitResult(Outcome outcome, RegressionModel model) : base(outcome) => Model = model;

    /// <summary>The model. Its loss carries the parameter that was used, estimated or not.</summary>
    public RegressionModel Model { get; }

    /// <summary>The smallest lambda at which every penalised coefficient is 0 at a stationary point. For ridge, that of an l1 ratio of 0.001.</summary>
    public double LambdaMax { get; internal init; }

    /// <summary>Each column's weighted standard deviation. Times a coefficient's size, it ranks the columns by importance.</summary>
    public ReadOnlyMemory<double> ColumnDeviations { get; internal init; }

    /// <summary>The share of the deviance explained, beside the model with no penalised column: R squared, for the squared loss.</summary>
    public double ExplainedDeviance { get; internal init; }

    /// <summary>
    /// The rows, counted from 0, that a robust loss discounts: those whose residual passes 3 sigma, where delta is 1.345 sigma and
    /// nu is (2.385 sigma)^2. With a reducer, only this process's own.
    /// </summary>
    public IReadOnlyList<int> Outliers { get; internal init; } = [];

    /// <summary>How lambda was chosen. Null if it was given, or if no column can explain anything.</summary>
    public CrossValidationResult? CrossValidation { get; internal init; }
}

/// <summary>The held-out score at one lambda.</summary>
/// <param name="Lambda">The weight of the penalty.</param>
/// <param name="Score">The mean held-out loss. For a robust loss, residuals are first clipped at 3 robust deviations.</param>
/// <param name="StandardError">The score's standard error over the folds.</param>
/// <param name="Nonzeros">The folds' mean number of coefficients that are not 0.</param>
public readonly record struct CrossValidationPoint(double Lambda, double Score, double StandardError, double Nonzeros);

/// <summary>A cross-validation curve, and the lambdas that it suggests.</summary>
public sealed class CrossValidationResult
{
    internal CrossValidationResult(List<CrossValidationPoint> points, int folds, SolveStatus status)
    {
        CrossValidationPoint best = Lowest(points);
        (Points, Folds, Status, BestLambda) = (points, folds, status, best.Lambda);
        OneStandardErrorLambda = points.Find(point => point == best || point.Score <= best.Score + best.StandardError).Lambda;
    }

    /// <summary>The curve, from the largest lambda down. It ends early once the score has clearly passed its minimum.</summary>
    public IReadOnlyList<CrossValidationPoint> Points { get; }

    /// <summary>The number of folds.</summary>
    public int Folds { get; }

    /// <summary>Converged if every fit behind the curve did, and otherwise the first other status.</summary>
    public SolveStatus Status { get; }

    /// <summary>The lambda of the lowest score, at which the model is fitted.</summary>
    public double BestLambda { get; }

    /// <summary>The largest lambda whose score is within one standard error of the lowest, for a sparser model.</summary>
    public double OneStandardErrorLambda { get; }

    internal static CrossValidationPoint Lowest(List<CrossValidationPoint> points)
    {
        CrossValidationPoint best = points[0];
        foreach (CrossValidationPoint point in points) best = point.Score < best.Score ? point : best;
        return best;
    }
}
