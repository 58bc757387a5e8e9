namespace L1Native;

/// <summary>The fit at one lambda of a path.</summary>
public sealed class PathPoint : SolveReport
{
    private readonly Loss loss;

    internal PathPoint(Outcome outcome, Loss loss, SparseModel model, double explainedDeviance)
        : base(outcome)
    {
        this.loss = loss;
        Model = model;
        ExplainedDeviance = explainedDeviance;
    }

    /// <inheritdoc cref="RegressionModel.Intercept"/>
    public double Intercept => Model.Intercept;

    /// <inheritdoc cref="RegressionModel.Intercepts"/>
    public ReadOnlyMemory<double> Intercepts => Model.Intercepts;

    /// <summary>The places in <see cref="RegressionModel.Coefficients"/>, ascending, of those that are not 0.</summary>
    public ReadOnlyMemory<int> Indices => Model.Indices;

    /// <summary>Those coefficients, in the data's units.</summary>
    public ReadOnlyMemory<double> Values => Model.Values;

    /// <summary>
    /// As <see cref="FitResult.ExplainedDeviance"/>. It is NaN for a point from the first release's checkpoints.
    /// </summary>
    public double ExplainedDeviance { get; }

    internal SparseModel Model { get; }

    /// <summary>A model to predict with or save.</summary>
    public RegressionModel ToModel() => Model.ToModel(loss, Lambda, Status);

    internal PathPoint With(double[] intercepts, double explainedDeviance) =>
        new(Outcome, loss, Model with { Intercepts = intercepts }, explainedDeviance);

    internal PathPoint WithGap(double? gap) => new(Outcome with { Gap = gap }, loss, Model, ExplainedDeviance);
}
