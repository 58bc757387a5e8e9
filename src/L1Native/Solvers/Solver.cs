namespace L1Native;

/// <summary>The one loop behind every method. It can run again after the penalty changes, and its algorithms keep what they have learnt.</summary>
internal sealed class Solver(SolveState state)
{
    public const double DefaultTolerance = 1e-6;

    private readonly IAlgorithm?[] algorithms = new IAlgorithm?[3];
    private readonly Recession recession = new(state);

    public SolveState State => state;

    /// <summary>
    /// Runs from the state's point, with the state's penalty; <paramref name="lambda"/> is only reported.
    /// The automatic solver asks for the tolerance again whenever it meets it, so that may depend on the point.
    /// </summary>
    public Outcome Run(
        Method method,
        double lambda,
        Func<double> tolerance,
        long? maxIterations,
        Action<Iteration>? observe
    )
    {
        IAlgorithm algorithm = algorithms[(int)method] ??= method switch
        {
            Method.Hpgncm => new Hpgncm(state),
            Method.Pgn2cm => new Pgn2cm(state),
            _ => new AutoSolver(state),
        };
        state.Smooth.NotePenalty(state.L1);
        state.Adopt(tolerance);
        algorithm.Begin();
        long limit = maxIterations ?? (method == Method.Auto ? 100_000 : 2_000_000),
            steps = 0;
        Certificate? certificate = null;
        SolveStatus? status = null;
        while (status is null)
        {
            double residual = state.Residual();
            if (!double.IsFinite(residual))
                status = SolveStatus.NonFinite;
            else if ((certificate = algorithm.Examine(residual)) is not null)
                status = SolveStatus.Converged;
            else if (state.Deadline.HasPassed())
                status = state.Deadline.Reason;
            else if (steps >= limit)
                status = SolveStatus.IterationLimit;
            else
            {
                Move move = algorithm.Step();
                if (move.Failure is not null)
                    status = state.Deadline.Reason ?? move.Failure;
                else
                    steps++;
                if (move.Failure is null)
                    observe?.Invoke(Describe(steps, move.Kind, lambda));
            }
        }

        double objective = state.Objective();
        if (!double.IsFinite(objective))
            status = SolveStatus.NonFinite;
        else if (state.Deadline.Reason is null && recession.Exists(objective, status.Value))
            status = SolveStatus.Unbounded;
        return new(
            status.Value,
            objective,
            lambda,
            Vectors.CountNonzeros(state.X),
            state.Residuals(),
            state.Tolerance,
            status == SolveStatus.Converged ? certificate!.Value : default,
            steps,
            state.Smooth.Work.Counts,
            state.Deadline.Elapsed
        );
    }

    private Iteration Describe(long number, StepKind kind, double lambda) =>
        new()
        {
            Number = number,
            Step = kind,
            Lambda = lambda,
            Objective = state.Objective(),
            Residuals = state.Residuals(),
            Nonzeros = Vectors.CountNonzeros(state.X),
            Work = state.Smooth.Work.Counts,
            Elapsed = state.Deadline.Elapsed,
            Point = state.X,
        };
}
