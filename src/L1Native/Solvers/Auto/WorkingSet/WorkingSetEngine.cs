namespace L1Native;

/// <summary>
/// The engine for stored matrices, under every loss. <see cref="Selection"/> chooses a working set, and
/// <see cref="ProximalNewton"/> solves on it, so that the outer loop's whole product is needed only to check the KKT
/// conditions of the rest. From a cold start, continuation lowers the penalty in stages.
/// </summary>
internal sealed class WorkingSetEngine : IEngine
{
    /// <summary>A stage is this share of the largest KKT ratio, so that only the strongest columns join.</summary>
    private const double StageShare = 0.4;

    /// <summary>A set that is likely to change is solved only until this share of its residual is left.</summary>
    private const double ProvisionalShare = 0.03;

    /// <summary>Shortlists grow stale, so no more than this many come between two true gradients.</summary>
    private const int MaxGuesses = 3;

    private readonly SolveState state;
    private readonly CompositeObjective objective;
    private readonly WorkingSet set;
    private readonly Selection selection;
    private readonly ProximalNewton newton;
    private readonly Subproblem subproblem = new();

    /// <summary>The multiple of the penalty that is being solved for.</summary>
    private double multiple;

    /// <summary>Whether the latest set was expected to hold the answer's whole support.</summary>
    private bool isLastSet;

    public WorkingSetEngine(SolveState state, CompositeObjective objective, ILinearOperator stored)
    {
        this.state = state;
        this.objective = objective;
        set = new WorkingSet(state, objective, stored);
        selection = new Selection(state, objective, set);
        newton = new ProximalNewton(state, objective, set);
    }

    public StepKind Kind => StepKind.WorkingSet;

    public bool IsSpent { get; private set; }

    /// <summary>Called before the engine's first step of a run.</summary>
    public void Begin()
    {
        IsSpent = false;
        multiple = Route.UsesContinuation(objective) ? double.PositiveInfinity : 1;
        selection.Begin();
        newton.Begin();
        foreach (ModelSolver solver in set.Classes)
            solver.Begin();
    }

    /// <summary>
    /// After a set that was likely to change, it may step on its own, and choose the next set from a shortlist. The
    /// outer loop's step then restores the true gradient, even if that step has no length.
    /// </summary>
    public Proposal? Propose(double residual)
    {
        Proposal? proposal = SolveStage();
        double gained = 0;
        for (int guesses = 0; guesses < MaxGuesses && proposal is Proposal own; guesses++)
        {
            if (isLastSet || Route.Shortlist(objective, set) is not int shortlist || state.Deadline.HasPassed())
                break;

            objective.Advance(own.Step, shortlist);
            gained += own.Gain;
            proposal = SolveStage() ?? new Proposal(Step: 0, Gain: 0, Predicted: 0);
            if (proposal.Value.Step == 0)
                break;
        }

        return proposal is Proposal last ? new(last.Step, gained + last.Gain, gained + last.Predicted) : null;
    }

    private Proposal? SolveStage()
    {
        double largestRatio = objective.Penalty.Piece.LargestKktRatio(objective.X, objective.Gradient);
        if (multiple > 1)
            LowerPenalty(largestRatio);

        Proposal? proposal = SolveOnSet(largestRatio);
        if (proposal is not null || IsSpent || multiple == 1)
            return proposal;

        // The stage's step does not lower the true objective, so the stages have served their turn.
        multiple = 1;
        return SolveOnSet(largestRatio);
    }

    private void LowerPenalty(double largestRatio)
    {
        double next = Math.Min(StageShare * Math.Min(multiple, largestRatio), selection.AffordableMultiple());
        multiple = next is > 1 and < double.PositiveInfinity ? next : 1;
    }

    private Proposal? SolveOnSet(double largestRatio)
    {
        Coverage coverage = selection.Update(multiple, largestRatio);
        IsSpent = !set.CanBeSolved;
        if (IsSpent)
            return null;

        subproblem.Load(objective, set.Indices, multiple);
        isLastSet = coverage == Coverage.Complete && multiple == 1;
        Accuracy goal = isLastSet ? state.Goal : state.Goal.NoTighterThan(ProvisionalShare * subproblem.Residual());
        Accuracy horizon = multiple == 1 && Route.GramOutlivesSet(objective, set, largestRatio) ? state.Goal : goal;
        return newton.Propose(
            subproblem,
            goal,
            horizon,
            Route.ModelsPerSet(objective, set, isLastStage: multiple == 1)
        );
    }
}
