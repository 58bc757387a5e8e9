using static System.FormattableString;

namespace L1Native;

/// <summary>The answer of <see cref="Lasso.Path(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>.</summary>
public sealed class PathResult
{
    internal PathResult(IReadOnlyList<PathPoint> points, SolveStatus status, Loss loss)
    {
        Points = points;
        Status = status;
        Loss = loss;
    }

    /// <summary>The fits, from the largest lambda down. A time limit or cancellation ends the list early.</summary>
    public IReadOnlyList<PathPoint> Points { get; }

    /// <summary>Converged if every point is there and did, and otherwise the reason why not.</summary>
    public SolveStatus Status { get; }

    /// <summary>The loss, with the parameter that was used.</summary>
    public Loss Loss { get; }

    /// <inheritdoc cref="FitResult.LambdaMax"/>
    public double LambdaMax { get; internal init; }

    /// <inheritdoc cref="FitResult.ColumnDeviations"/>
    public ReadOnlyMemory<double> ColumnDeviations { get; internal init; }

    /// <summary>The work of the whole path.</summary>
    public WorkCounts Work { get; internal init; }

    /// <summary>The time of the whole path.</summary>
    public TimeSpan Elapsed { get; internal init; }

    /// <inheritdoc cref="SolveReport.Warnings"/>
    public IReadOnlyList<string> Warnings { get; internal init; } = [];

    /// <summary>
    /// The model at any lambda that the path spans. Between two points it lies on the line that joins them, which for
    /// the lasso under the squared loss is exact unless a feature enters or leaves there.
    /// </summary>
    /// <exception cref="ArgumentException">The path does not reach that lambda.</exception>
    public RegressionModel ModelAt(double lambda)
    {
        // Beyond an empty model, nothing changes.
        double top = Points[0].Nonzeros == 0 ? double.PositiveInfinity : Points[0].Lambda;
        Require.Value(
            lambda >= Points[^1].Lambda && lambda <= top,
            lambda,
            "Lambda",
            FormattableString.Invariant($"on the path, from {Points[^1].Lambda} to {top}")
        );

        PathPoint below = Points.First(point => point.Lambda <= lambda);
        PathPoint above = Points.LastOrDefault(point => point.Lambda >= lambda) ?? below;
        double share = above.Lambda == below.Lambda ? 0 : (above.Lambda - lambda) / (above.Lambda - below.Lambda);
        SolveStatus status = above.Status == SolveStatus.Converged ? below.Status : above.Status;
        return above.Model.Towards(below.Model, share).ToModel(Loss, lambda, status);
    }

    /// <summary>The status, the range of the lambdas and of the supports, and the time.</summary>
    public override string ToString() =>
        Invariant($"{Status}: {Loss} path, points {Points.Count}, ")
        + Invariant($"lambda {Points[0].Lambda:G4} to {Points[^1].Lambda:G4}, ")
        + Invariant($"nonzeros {Points[0].Nonzeros} to {Points[^1].Nonzeros}, {Elapsed.TotalSeconds:G3} s");
}
