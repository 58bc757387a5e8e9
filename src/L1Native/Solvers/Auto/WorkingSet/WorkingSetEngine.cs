namespace L1Native;

/// <summary>
/// The engine for stored matrices. It solves the problem on a small set of columns, so that the outer loop's whole
/// product is needed only to verify the rest. <see cref="Recruiter"/> chooses the set, and
/// <see cref="ProximalNewton"/> solves on it.
/// </summary>
internal sealed class WorkingSetEngine : IEngine
{
    /// <summary>Data with more rows than this for each column is tall, and can take all its columns at once.</summary>
    private const double TallRowsPerColumn = 4;

    /// <summary>
    /// Columns outside the set may add to the residual, so the set aims a little under the tolerance.
    /// </summary>
    private const double ToleranceShare = 0.7;

    /// <summary>A set that is likely to change is solved only until this share of its residual is left.</summary>
    private const double ProvisionalShare = 0.03;

    /// <summary>A set with more than one in this many of the matrix's entries is much of it.</summary>
    private const double LargeSetDivisor = 3;

    /// <summary>The outer loop's work on each column, in the cost of reading one entry.</summary>
    private const double OuterCostPerColumn = 20;

    private readonly SolveState state;
    private readonly CompositeObjective objective;
    private readonly WorkingColumns columns;
    private readonly ModelSolver solver;
    private readonly Recruiter recruiter;
    private readonly ProximalNewton newton;
    private readonly Continuation continuation = new();
    private readonly Subproblem subproblem = new();

    public WorkingSetEngine(SolveState state, CompositeObjective objective, ILinearOperator stored)
    {
        this.state = state;
        this.objective = objective;
        columns = new WorkingColumns(stored, objective.Rows, objective.Work, objective.Cache);
        solver = new ModelSolver(state, objective, columns);
        recruiter = new Recruiter(state, objective, columns, solver);
        newton = new ProximalNewton(state, objective, columns, solver);
    }

    public StepKind Kind => StepKind.WorkingSet;

    public bool IsSpent { get; private set; }

    /// <summary>Called before the engine's first step of a run.</summary>
    public void Begin()
    {
        IsSpent = false;
        solver.Begin();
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

    private Proposal? ProposeForNextStage()
    {
        double steepest = objective.Penalty.Piece.Steepest(objective.X, objective.Gradient);
        if (!continuation.IsFinal)
            continuation.Advance(steepest, recruiter.AffordableMultiple());

        Coverage coverage = recruiter.Recruit(continuation.Multiple, steepest);
        IsSpent = !solver.CanSolve;
        if (IsSpent)
            return null;

        subproblem.Load(objective, columns.Indices, continuation.Multiple);
        Accuracy goal = Goal(coverage);
        return OneModelIsEnough() ? newton.ProposeOneStep(subproblem, goal) : newton.ProposeManySteps(subproblem, goal);
    }

    /// <summary>How well to solve on the working set.</summary>
    private Accuracy Goal(Coverage coverage)
    {
        Accuracy finalGoal = state.Goal with { Residual = ToleranceShare * state.Tolerance };
        bool isLastSet = coverage == Coverage.Complete && continuation.IsFinal;
        return isLastSet ? finalGoal : finalGoal.NoTighterThan(ProvisionalShare * subproblem.Residual());
    }

    /// <summary>
    /// A quadratic loss is its own model. For any other, further models need the set's own gradient, which saves
    /// little over the outer loop's where the set is much of the matrix, unless it comes from compact copies.
    /// </summary>
    private bool OneModelIsEnough()
    {
        if (objective.Losses.Loss.IsQuadratic)
            return true;
        if (solver.WillUseCopies)
            return false;

        bool isMuchOfMatrix = LargeSetDivisor * columns.Entries > columns.AllEntries;
        bool outweighsOuterLoop = columns.Entries > OuterCostPerColumn * objective.Dimension;
        return continuation.IsFinal && isMuchOfMatrix && outweighsOuterLoop;
    }
}
