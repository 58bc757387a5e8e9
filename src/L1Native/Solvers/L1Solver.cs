namespace L1Native;

/// <summary>Minimises f(x) + lambda |x|_1 as it stands. For regression with an intercept and standardised columns, see <see cref="Lasso"/>.</summary>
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
        using var scope = new ComputeScope(options.Threads, options.Backend);
        var deadline = new Deadline(options, default);
        SmoothPart smooth = objective is LossObjective composite
            ? new CompositePart(composite.Operator, composite.Rows, new())
            : new FunctionPart(objective, new());
        options.Start.Span.CopyTo(smooth.X);
        if (options.Start.IsEmpty && smooth is CompositePart { Operator.HasOrthonormalRows: true } part)
            part.ApplyAdjoint(part.Rows.Targets, part.X);
        smooth.MoveTo(smooth.X);
        var state = new SolveState(smooth, options, deadline);
        if (options.PenaltyFactors.IsEmpty)
            state.L1.AsSpan().Fill(lambda);
        else
            Vectors.Scale(lambda, options.PenaltyFactors.Span, state.L1);
        Outcome outcome = new Solver(state).Run(
            options.Method,
            lambda,
            () => options.Tolerance ?? Solver.DefaultTolerance,
            options.MaxIterations,
            options.OnIteration
        );
        return new SolveResult(outcome, smooth.X);
    }

    private static void Validate(int dimension, double lambda, SolverOptions options)
    {
        options.Validate();
        Require.Value(lambda is >= 0 and < double.PositiveInfinity, lambda, "Lambda", "finite and not negative");
        if (!options.Start.IsEmpty)
            Require.Length(options.Start.Length, dimension, "The start");
        if (!options.PenaltyFactors.IsEmpty)
            Require.Length(options.PenaltyFactors.Length, dimension, "The list of penalty factors");
        Require.Finite(options.Start.Span, "The start");
        Require.Finite(options.PenaltyFactors.Span, "Penalty factors", least: 0);
    }
}
