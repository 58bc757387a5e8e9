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
}

/// <summary>The fit at one lambda of a path.</summary>
public sealed class PathPoint : SolveReport
{
    private readonly Loss loss;
    private readonly SparseModel model;

    internal PathPoint(Outcome outcome, Loss loss, SparseModel model)
        : base(outcome)
    {
        this.loss = loss;
        this.model = model;
    }

    /// <summary>The linear prediction where every feature is 0.</summary>
    public double Intercept => model.Intercept;

    /// <inheritdoc cref="RegressionModel.Intercepts"/>
    public ReadOnlyMemory<double> Intercepts => model.Intercepts;

    /// <summary>The places in <see cref="RegressionModel.Coefficients"/>, ascending, of those that are not 0.</summary>
    public ReadOnlyMemory<int> Indices => model.Indices;

    /// <summary>Those coefficients, in the data's units.</summary>
    public ReadOnlyMemory<double> Values => model.Values;

    /// <summary>A model to predict with or save.</summary>
    public RegressionModel ToModel() => model.ToModel(loss, Lambda);

    internal PathPoint WithIntercepts(double[] intercepts) =>
        new(Outcome, loss, model with { Intercepts = intercepts });

    internal PathPoint WithGap(double? gap) => new(Outcome with { Gap = gap }, loss, model);
}
