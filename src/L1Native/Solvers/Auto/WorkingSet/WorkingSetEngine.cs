namespace L1Native;

/// <summary>
/// The engine for stored matrices. <see cref="Recruiter"/> chooses a working set, and <see cref="ProximalNewton"/>
/// solves on it.
/// </summary>
internal sealed class WorkingSetEngine : StagedEngine
{
    /// <summary>A set with more than one in this many of the matrix's entries is much of it.</summary>
    private const double LargeSetDivisor = 3;

    /// <summary>The outer loop's work on each column, in the cost of reading one entry.</summary>
    private const double OuterCostPerColumn = 20;

    private readonly WorkingColumns columns;
    private readonly ModelSolver solver;
    private readonly Recruiter recruiter;
    private readonly ProximalNewton newton;
    private readonly Subproblem subproblem = new();

    public WorkingSetEngine(SolveState state, CompositeObjective objective, ILinearOperator stored)
        : base(state, objective)
    {
        columns = new WorkingColumns(stored, objective.Rows, objective.Work, objective.Cache);
        solver = new ModelSolver(state, objective, columns);
        recruiter = new Recruiter(state, objective, columns, solver);
        newton = new ProximalNewton(state, objective, columns, solver);
    }

    public override void Begin()
    {
        solver.Begin();
        base.Begin();
    }

    protected override double AffordableMultiple() => recruiter.AffordableMultiple();

    protected override Proposal? ProposeAt(double multiple, double largestRatio)
    {
        Coverage coverage = recruiter.Recruit(multiple, largestRatio);
        IsSpent = !solver.CanSolve;
        if (IsSpent)
            return null;

        subproblem.Load(Objective, columns.Indices, multiple);
        Accuracy goal = Goal(coverage, subproblem);
        return OneModelIsEnough(multiple)
            ? newton.ProposeOneStep(subproblem, goal)
            : newton.ProposeManySteps(subproblem, goal);
    }

    /// <summary>
    /// A quadratic loss is its own model. For any other, further models need the set's own gradient, which saves
    /// little over the outer loop's where the set is much of the matrix, unless it comes from compact copies.
    /// </summary>
    private bool OneModelIsEnough(double multiple)
    {
        if (Objective.Loss.IsQuadratic)
            return true;
        if (solver.WillUseCopies)
            return false;

        bool isMuchOfMatrix = LargeSetDivisor * columns.Entries > columns.AllEntries;
        bool outweighsOuterLoop = columns.Entries > OuterCostPerColumn * Objective.Dimension;
        return multiple == 1 && isMuchOfMatrix && outweighsOuterLoop;
    }
}
