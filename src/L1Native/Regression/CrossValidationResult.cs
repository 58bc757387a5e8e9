namespace L1Native;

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
        OneStandardErrorLambda = points
            .Find(point => point == best || point.Score <= best.Score + best.StandardError)
            .Lambda;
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
        foreach (CrossValidationPoint point in points)
            best = point.Score < best.Score ? point : best;
        return best;
    }
}
