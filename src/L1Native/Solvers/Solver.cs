namespace L1Native;

/// <summary>
/// The one loop behind every method. It can run again after the penalty changes, and its algorithms keep what they
/// have learnt.
/// </summary>
internal sealed class Solver(SolveState state)
{
    /// <summary>For the paper's methods, which take their tolerance as absolute.</summary>
    public const double PaperTolerance = 1e-6;

    /// <summary>The limit in the paper's experiments.</summary>
    private const long PaperIterationLimit = 2_000_000;

    /// <summary>One automatic step does the work of many of the paper's, so this only ends a hopeless run.</summary>
    private const long AutoIterationLimit = 100_000;

    private readonly Objective objective = state.Objective;
    private readonly Recession recession = new(state);
    private double firstResidual;
    private AutoSolver? auto;
    private Hpgncm? hpgncm;
    private Pgn2cm? pgn2cm;

    public SolveState State => state;

    /// <summary>Runs from the objective's point, with the objective's penalty.</summary>
    public Outcome Run(SolveRequest request)
    {
        IAlgorithm algorithm = AlgorithmFor(request.Method);
        Interruption.CountEntries(objective.Dimension);
        objective.ReviewPenalty();
        state.AdoptTolerance(request.Tolerance);
        algorithm.Begin(request);

        Ending ending = Iterate(algorithm, request);
        double? gap = request.ReportsGap ? algorithm.KnownGap ?? objective.MeasureGap() : null;
        return Report(ending, request.Lambda) with { Gap = gap, FirstResidual = firstResidual };
    }

    /// <summary>
    /// Reports the point at which a stage was interrupted. Its gradient may be unfinished, so it has no residuals.
    /// </summary>
    public static Outcome Abandon(SolveState state, double lambda) =>
        new(
            state.Deadline.AcceptInterruption(),
            state.Objective.Value(),
            lambda,
            Vectors.CountNonzeros(state.Objective.X),
            new Residuals(double.NaN, double.NaN, double.NaN),
            state.Tolerance,
            Certificate: default,
            state.Steps,
            state.Objective.Work.Counts,
            state.Deadline.Elapsed
        );

    private IAlgorithm AlgorithmFor(Method method) =>
        method switch
        {
            Method.Hpgncm => hpgncm ??= new Hpgncm(state),
            Method.Pgn2cm => pgn2cm ??= new Pgn2cm(state),
            _ => auto ??= new AutoSolver(state),
        };

    private Ending Iterate(IAlgorithm algorithm, SolveRequest request)
    {
        long limit = request.MaxIterations
            ?? (request.Method == Method.Auto ? AutoIterationLimit : PaperIterationLimit);
        for (long steps = 0; ; steps++)
        {
            state.Steps = steps;
            double residual = objective.Residual();
            firstResidual = steps == 0 ? residual : firstResidual;
            if (!double.IsFinite(residual))
                return new(SolveStatus.NonFinite, steps);
            if (algorithm.Examine(residual) is Certificate certificate)
                return new(SolveStatus.Converged, steps, certificate);
            if (state.Deadline.HasPassed() || steps >= limit)
            {
                algorithm.CutShort();
                return new(state.Deadline.Reason ?? SolveStatus.IterationLimit, steps);
            }

            Move move = algorithm.Step();
            if (move.Stop is SolveStatus.Converged)
                return new(SolveStatus.Converged, steps, move.Certificate);
            if (move.Stop is SolveStatus failure)
                return new(state.Deadline.Reason ?? failure, steps);

            request.OnIteration?.Invoke(Describe(steps + 1, move.Kind, request.Lambda));
        }
    }

    private Outcome Report(Ending ending, double lambda)
    {
        double value = objective.Value();
        SolveStatus status = ending.Status;
        if (!double.IsFinite(value))
            status = SolveStatus.NonFinite;
        else if (state.Deadline.Reason is null)
            status = recession.Judge(value, status) ?? status;

        bool isCertified = status == SolveStatus.Converged && ending.Certificate.Kind != CertificateKind.None;
        Certificate certificate = isCertified
            ? ending.Certificate with
            {
                IsFromDifferences = objective.TakesDifferences,
            }
            : default;
        return new Outcome(
            status,
            value,
            lambda,
            Vectors.CountNonzeros(objective.X),
            state.Residuals(),
            state.Tolerance,
            certificate,
            ending.Steps,
            objective.Work.Counts,
            state.Deadline.Elapsed
        );
    }

    private Iteration Describe(long number, StepKind kind, double lambda) =>
        new()
        {
            Number = number,
            Step = kind,
            Lambda = lambda,
            Objective = objective.Value(),
            Residuals = state.Residuals(),
            Nonzeros = Vectors.CountNonzeros(objective.X),
            Work = objective.Work.Counts,
            Elapsed = state.Deadline.Elapsed,
            Point = objective.X,
        };

    private readonly record struct Ending(SolveStatus Status, long Steps, Certificate Certificate = default);
}
