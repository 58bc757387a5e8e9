namespace L1Native;

/// <summary>
/// An engine that solves the problem on a small set of columns, so that the outer loop's whole product is needed only
/// to verify the rest. From a cold start it comes down to the penalty in stages.
/// </summary>
internal abstract class StagedEngine(SolveState state, CompositeObjective objective) : IEngine
{
    /// <summary>Data with more rows than this for each column is tall, and can take all its columns at once.</summary>
    private const double TallRowsPerColumn = 4;

    /// <summary>
    /// Columns outside the set may add to the residual, so the set aims a little under the tolerance.
    /// </summary>
    private const double ToleranceShare = 0.7;

    /// <summary>A set that is likely to change is solved only until this share of its residual is left.</summary>
    private const double ProvisionalShare = 0.03;

    private readonly Continuation continuation = new();

    public StepKind Kind => StepKind.WorkingSet;

    public bool IsSpent { get; protected set; }

    protected SolveState State => state;

    protected CompositeObjective Objective => objective;

    /// <summary>Called before the engine's first step of a run.</summary>
    public virtual void Begin()
    {
        IsSpent = false;
        bool isCold = objective.Penalty.Value(objective.X) == 0;
        bool isWide = TallRowsPerColumn * objective.Dimension > objective.TotalRows;

        // On a nonconvex objective, the stages would change which minimum is found.
        if (isCold && isWide && objective.IsConvex)
            continuation.Start();
        else
            continuation.Finish();
    }

    public Proposal? Propose(double residual)
    {
        Proposal? proposal = ProposeForNextStage();
        if (proposal is not null || IsSpent || continuation.IsFinal)
            return proposal;

        // The stage's step does not lower the true objective, so the stages have served their turn.
        continuation.Finish();
        return ProposeForNextStage();
    }

    /// <inheritdoc cref="Recruiter.AffordableMultiple"/>
    protected abstract double AffordableMultiple();

    /// <summary>
    /// Proposes for a multiple of the penalty, given the largest ratio of a gradient to its threshold.
    /// </summary>
    protected abstract Proposal? ProposeAt(double multiple, double largestRatio);

    /// <summary>How well to solve on the working set.</summary>
    protected Accuracy Goal(Coverage coverage, Subproblem subproblem)
    {
        Accuracy finalGoal = state.Goal with { Residual = ToleranceShare * state.Tolerance };
        bool isLastSet = coverage == Coverage.Complete && continuation.IsFinal;
        return isLastSet ? finalGoal : finalGoal.NoTighterThan(ProvisionalShare * subproblem.Residual());
    }

    private Proposal? ProposeForNextStage()
    {
        double largestRatio = objective.Penalty.Piece.LargestKktRatio(objective.X, objective.Gradient);
        if (!continuation.IsFinal)
            continuation.Advance(largestRatio, AffordableMultiple());

        return ProposeAt(continuation.Multiple, largestRatio);
    }
}
