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
        var composite = objective as LossObjective;
        Loss? loss = composite?.Losses.Loss;
        using var telemetry = new Telemetry("minimize", loss, composite?.Operator.Rows, objective.Dimension);
        Validate(objective.Dimension, loss, lambda, options);
        IReadOnlyList<string> warnings = options.ReviewForSolver(loss, lambda);

        // Only work on a stored matrix is interrupted in mid-stage, since a caller's own code could not be resumed.
        MatrixOperator? stored = composite is null ? null : ColumnSubset.MatrixOf(composite.Operator);
        var deadline = new Deadline(options, ranks: default);
        using MemoryLease lease = stored?.Store.Lease() ?? default;
        using var scope = new ComputeScope(
            new ComputeScope.Settings(options.Threads, options.Backend, stored is null ? null : deadline)
        );

        var state = new SolveState(ObjectiveOf(objective), options, deadline);
        SolveResult result = new PlainSolve(state).Run(lambda, warnings);
        telemetry.Report(result.Status, result.Work, result);
        return result;
    }

    private static void Validate(int dimension, Loss? loss, double lambda, SolverOptions options)
    {
        options.Validate();
        Require.NotNegative(lambda, "Lambda");
        if (!options.Start.IsEmpty)
            Require.Length(options.Start.Length, dimension, "The start");
        if (!options.PenaltyFactors.IsEmpty)
            Require.Length(options.PenaltyFactors.Length, dimension, "The list of penalty factors");
        new Bounds(options).Validate(dimension);
        options.ValidateGroups(dimension);
        Require.That(
            options.Noise is null || options.Start.IsEmpty,
            "A noise level takes no start: its search begins at 0."
        );
        Require.That(
            options.Noise is null || loss == Loss.Squared,
            "A noise level needs an operator and the squared loss."
        );
        Require.Finite(options.Start.Span, "The start");
        Require.Finite(options.PenaltyFactors.Span, "Penalty factors", least: 0);
    }

    private static Objective ObjectiveOf(ISmoothFunction function) =>
        function is LossObjective composite
            ? new CompositeObjective(composite.Operator, composite.Losses, new WorkCounter())
            : new FunctionObjective(function, new WorkCounter());
}
