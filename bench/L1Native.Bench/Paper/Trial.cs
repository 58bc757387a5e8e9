namespace L1Native.Bench.Paper;

/// <summary>One method's run on one problem, with what the paper's tables report of it.</summary>
public sealed record Trial(
    Finish Finish,
    double Seconds,
    double Objective,
    Residuals Residuals,
    SmallestEigenvalues Eigenvalues
)
{
    public static Trial Run(string method, Problem problem, SolverOptions options)
    {
        // Processor time, so that a long run can share the machine.
        TimeSpan start = Environment.CpuUsage.TotalTime;
        Finish finish = Solve(method, problem, options);
        double seconds = (Environment.CpuUsage.TotalTime - start).TotalSeconds;

        // With no steps allowed, HPGNCM only measures its start, and finds the t for G_t.
        SolverOptions measuring = options with
        {
            Method = Method.Hpgncm,
            Start = finish.Point,
            MaxIterations = 0,
            FirstPhaseOnly = true,
        };
        SolveResult end = L1Solver.Minimize(problem, measuring);
        ISmoothFunction seen = method == Experiment.Halved ? new HalfHessian(problem.Objective) : problem.Objective;
        var eigenvalues = SmallestEigenvalues.At(seen, finish.Point.ToArray());
        return new(finish, seconds, end.Objective, end.Residuals, eigenvalues);
    }

    public static Finish Solve(string method, Problem problem, SolverOptions options) =>
        method switch
        {
            "FBS" => new ForwardBackward(problem).Solve(options.MaxIterations!.Value),
            Experiment.Accelerated => new Fista(problem).Solve(options.MaxIterations!.Value),
            Experiment.Halved => SolveWithHalfHessian(problem, options),
            "L-BFGS" => new ZeroFpr(problem).Solve(options.MaxIterations!.Value),
            "ProxNewton" => new ProximalNewton(problem).Solve(options.MaxIterations!.Value),
            _ => SolveWithLibrary(Enum.Parse<Method>(method, ignoreCase: true), problem, options),
        };

    private static Finish SolveWithLibrary(Method method, Problem problem, SolverOptions options) =>
        FinishOf(L1Solver.Minimize(problem, options with { Method = method }));

    private static Finish SolveWithHalfHessian(Problem problem, SolverOptions options)
    {
        double[] start = new double[problem.Operator.Columns];
        problem.Operator.ApplyAdjoint(problem.Target.Span, start);
        SolverOptions asUsual = options with { Method = Method.Pgn2cm, Start = start };
        return FinishOf(L1Solver.Minimize(new HalfHessian(problem.Objective), problem.Lambda, asUsual));
    }

    private static Finish FinishOf(SolveResult result)
    {
        long operations = result.Work.Gradients + result.Work.HessianVectors + result.Work.OracleCalls;
        return new(result.Point, result.Status == SolveStatus.Converged, result.Iterations, operations);
    }
}
