namespace L1Native;

/// <summary>
/// A convex quadratic model of the row losses around a point: their slopes, and a weight for each row.
/// </summary>
internal sealed class IrlsWeights(CompositeObjective objective)
{
    private readonly Damping damping = new();

    public double[] Weights { get; } = new double[objective.Losses.Count];

    public void BuildAt(RowPoint at) => objective.Losses.ModelWeights(at, damping.Value, Weights);

    /// <inheritdoc cref="Damping.Learn"/>
    public void Learn(double step) => damping.Learn(step);

    /// <summary>Backtracks along the aimed direction, and learns how far the model could be trusted.</summary>
    public Proposal? SearchAndLearn()
    {
        Proposal? proposal = LineSearch.AlongDirection(objective);
        Learn(proposal?.Step ?? 0);
        return proposal;
    }
}
