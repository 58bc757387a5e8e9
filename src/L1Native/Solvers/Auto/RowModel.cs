namespace L1Native;

/// <summary>A convex quadratic model of the row losses around the current point: their slopes, and a weight for each row.</summary>
internal sealed class RowModel(CompositePart part)
{
    private readonly Damping damping = new();

    public double[] Weights { get; } = new double[part.Rows.Count];

    public void Update() => part.Rows.ModelWeights(part.Z, part.Slopes, part.Curvatures, damping.Value, Weights);

    /// <summary>Backtracks along the aimed direction, and adapts the damping to how far the model could be trusted.</summary>
    public Proposal? Backtrack(SolveState state)
    {
        Proposal? proposal = Proposal.Backtrack(state);
        damping.Learn(proposal?.Step ?? 0);
        return proposal;
    }
}
