namespace L1Native;

/// <summary>
/// Minimises f(x) + lambda |x|_1 as it stands. For regression with an intercept and standardised columns, see
/// <see cref="Lasso"/>.
/// </summary>
public static class L1Solver
{
    /// <summary>Solves a problem in the paper's form.</summary>
    /// <exception cref="ArgumentException">An option is invalid, or does not fit the problem.</exception>
    public static SolveResult Minimize(Problem problem, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(problem);
        return Minimize(problem.Objective, problem.Lambda, options);
    }

    /// <summary>Minimises a <see cref="LossObjective"/>, or a smooth function of your own, plus the penalty.</summary>
    /// <exception cref="ArgumentException">An option is invalid, or does not fit the problem.</exception>
    public static SolveResult Minimize(ISmoothFunction objective, double lambda, SolverOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(objective);
        options ??= new();
        Validate(objective.Dimension, lambda, options);
        IReadOnlyList<string> warnings = options.ReviewForSolver((objective as LossObjective)?.Losses.Loss, lambda);

        // Only work on a stored matrix is interrupted in mid-stage, since a caller's own code could not be resumed.
        MatrixOperator? stored = objective is LossObjective composite
            ? ColumnSubset.MatrixOf(composite.Operator)
            : null;
        var deadline = new Deadline(options, ranks: default);
        using MemoryLease lease = stored?.Store.Lease() ?? default;
        using var scope = new ComputeScope(
            new ComputeScope.Settings(options.Threads, options.Backend, stored is null ? null : deadline)
        );

        var state = new SolveState(ObjectiveOf(objective), options, deadline);
        state.Objective.Penalty.SetWeights(lambda, options.PenaltyFactors.Span);
        state.Objective.Penalty.Reshape(new Bounds(options).ToBox(objective.Dimension), concavity: null);
        Outcome outcome = Solve(state, lambda);
        return new SolveResult(outcome, state.Objective.X)
        {
            Warnings = [.. warnings, .. outcome.WarnIfGapIsUnused(options), .. outcome.WarnIfUnproved(options)],
        };
    }

    private static Outcome Solve(SolveState state, double lambda)
    {
        try
        {
            if (state.Objective is CompositeObjective composite)
                DotTest.Run(composite.Operator, composite.Work);
            MoveToStart(state.Objective, state.Options.Start.Span);
            return new Solver(state).Run(RequestFor(state, lambda));
        }
        catch (InterruptedException)
        {
            return Solver.Abandon(state, lambda);
        }
    }

    private static SolveRequest RequestFor(SolveState state, double lambda)
    {
        SolverOptions options = state.Options;
        var request = new SolveRequest(options.Method, lambda, () => options.Tolerance ?? Solver.PaperTolerance)
        {
            MaxIterations = options.MaxIterations,
            OnIteration = options.OnIteration,
            ReportsGap = lambda > 0,
        };
        if (options.Tolerance is not null || options.Method != Method.Auto)
            return request;

        double weakest = Vectors.LeastPositive(state.Objective.Penalty.Weights) ?? 0;
        if (!options.StopsOnGap || weakest == 0 || state.Objective is not CompositeObjective { HasGap: true } convex)
            return request with { Tolerance = new NaturalTolerance(state, weakest).Review };

        var proof = new GapRequest(options.GapTolerance ?? GapRequest.DefaultShare)
        {
            LeastLoss = convex.Losses.LeastSum(),
            WeakestPenalty = weakest,
            ShedsSurplus = true,
        };
        return request with { Tolerance = () => proof.Share * weakest, Proof = proof };
    }

    private static void Validate(int dimension, double lambda, SolverOptions options)
    {
        options.Validate();
        Require.NotNegative(lambda, "Lambda");
        if (!options.Start.IsEmpty)
            Require.Length(options.Start.Length, dimension, "The start");
        if (!options.PenaltyFactors.IsEmpty)
            Require.Length(options.PenaltyFactors.Length, dimension, "The list of penalty factors");
        new Bounds(options).Validate(dimension);
        Require.Finite(options.Start.Span, "The start");
        Require.Finite(options.PenaltyFactors.Span, "Penalty factors", least: 0);
    }

    private static Objective ObjectiveOf(ISmoothFunction function) =>
        function is LossObjective composite
            ? new CompositeObjective(composite.Operator, composite.Losses, new WorkCounter())
            : new FunctionObjective(function, new WorkCounter());

    /// <summary>
    /// With no start given: A'b where the rows are orthonormal, since that fits them exactly, else 0.
    /// </summary>
    private static void MoveToStart(Objective objective, ReadOnlySpan<double> start)
    {
        using var point = new Scratch(objective.Dimension);
        point.Span.Clear();
        start.CopyTo(point.Span);
        if (start.IsEmpty && objective is CompositeObjective { Operator.HasOrthonormalRows: true } composite)
            composite.ApplyAdjoint(composite.Losses.Targets, point.Span);
        objective.MoveTo(point.Span);
    }
}
