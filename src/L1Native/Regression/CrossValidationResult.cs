using static System.FormattableString;

namespace L1Native;

/// <summary>The held-out score at one lambda.</summary>
/// <param name="Lambda">The weight of the penalty.</param>
/// <param name="Score">
/// The folds' mean of the chosen score, or by default of the held-out loss. For a robust loss, the default first clips
/// residuals at 3 robust deviations.
/// </param>
/// <param name="StandardError">
/// The score's standard error over the folds. By default it is that of their half deviances, since the loss itself also
/// varies with a fold's targets alone.
/// </param>
/// <param name="Nonzeros">The folds' mean number of coefficients that are not 0.</param>
public readonly record struct CrossValidationPoint(double Lambda, double Score, double StandardError, double Nonzeros)
{
    /// <summary>
    /// The penalised fit's share in the models that were scored. If several were tried, it is the best.
    /// </summary>
    public double Relax { get; internal init; } = 1;
}

/// <summary>A cross-validation curve, and the lambdas that it suggests.</summary>
public sealed class CrossValidationResult
{
    /// <summary>Takes points whose scores have been negated if higher is better.</summary>
    internal CrossValidationResult(
        List<CrossValidationPoint> points,
        int folds,
        SolveStatus status,
        Score? score = null
    )
    {
        Points = score is { IsHigherBetter: true }
            ? points.ConvertAll(point => point with { Score = -point.Score })
            : points;
        Folds = folds;
        Status = status;

        CrossValidationPoint best = Lowest(points);
        double goodEnough = best.Score + best.StandardError;
        BestLambda = best.Lambda;

        // The best point is named as well, because no score is within an error that is NaN.
        OneStandardErrorLambda = points.Find(point => point == best || point.Score <= goodEnough).Lambda;
    }

    /// <summary>
    /// The curve, from the largest lambda down. It goes on below a default range while the score is falling. On large
    /// data it ends early once the score has clearly passed a minimum, and the fit's warnings say so.
    /// </summary>
    public IReadOnlyList<CrossValidationPoint> Points { get; }

    /// <summary>The number of folds.</summary>
    public int Folds { get; }

    /// <summary>Converged if every fit behind the curve did, and otherwise the first other status.</summary>
    public SolveStatus Status { get; }

    /// <summary>The lambda of the best score, at which the model is fitted by default.</summary>
    public double BestLambda { get; }

    /// <summary>
    /// The largest lambda whose score is within one standard error of the best, for a sparser model.
    /// </summary>
    public double OneStandardErrorLambda { get; }

    /// <summary>
    /// The best point under each l1 ratio that was tried. The rest of this result is of the best among them.
    /// </summary>
    public IReadOnlyDictionary<double, CrossValidationPoint> BestByL1Ratio { get; internal set; } =
        new Dictionary<double, CrossValidationPoint>();

    /// <summary>
    /// The mean loss of perfect predictions. Twice a default score's excess over it is the deviance.
    /// </summary>
    public double LeastLoss { get; internal init; }

    /// <summary>
    /// The fits of all the rows at the curve's lambdas. Null without <see cref="FitOptions.KeepPath"/>.
    /// </summary>
    public PathResult? Path { get; internal set; }

    /// <summary>
    /// The model at <see cref="OneStandardErrorLambda"/>. Null without <see cref="FitOptions.KeepPath"/>, or if its fit
    /// did not converge.
    /// </summary>
    public RegressionModel? OneStandardErrorModel { get; internal set; }

    /// <inheritdoc cref="PathResult.ModelAt"/>
    /// <exception cref="InvalidOperationException">The path was not kept.</exception>
    public RegressionModel ModelAt(double lambda) =>
        Path?.ModelAt(lambda)
        ?? throw new InvalidOperationException("Set FitOptions.KeepPath for the models of a cross-validation.");

    /// <summary>The size of the search, its best score, and the two lambdas that it suggests.</summary>
    public override string ToString()
    {
        CrossValidationPoint best = Points.First(point => point.Lambda == BestLambda);
        return Invariant($"{Status}: folds {Folds}, points {Points.Count}, ")
            + Invariant($"best score {best.Score:G4} (standard error {best.StandardError:G2}) ")
            + Invariant($"at lambda {BestLambda:G4}, within one error up to {OneStandardErrorLambda:G4}");
    }

    /// <summary>The first of the points with the lowest score.</summary>
    internal static CrossValidationPoint Lowest(List<CrossValidationPoint> points)
    {
        CrossValidationPoint best = points[0];
        foreach (CrossValidationPoint point in points)
        {
            if (point.Score < best.Score)
                best = point;
        }

        return best;
    }
}
