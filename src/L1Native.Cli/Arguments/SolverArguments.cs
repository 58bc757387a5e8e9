namespace L1Native.Cli;

/// <summary>The options of every solve.</summary>
internal sealed class SolverArguments
{
    private readonly Option solver,
        tolerance,
        curvatureTolerance,
        maxIterations,
        timeLimit,
        threads,
        seed,
        firstPhaseOnly;
    private readonly Option beta,
        etaBar,
        eta,
        thetaNewton,
        thetaCurvature,
        zeta,
        shiftExponent,
        tauHat,
        sigma,
        hessianBound;

    public SolverArguments(Verb verb)
    {
        OptionGroup group = verb.Group("Solver");
        solver = group.Value(
            "--solver",
            "auto|pgn2cm|hpgncm",
            "The fastest method (default), or one of the paper's two as written."
        );
        tolerance = group.Value(
            "--tolerance",
            "X",
            "Stop at this residual. Default: 1e-6, but a regression fit chooses its own."
        );
        curvatureTolerance = group.Value(
            "--curvature-tolerance",
            "X",
            "Certify no curvature below minus this. Default: the tolerance's square root."
        );
        firstPhaseOnly = group.Switch(
            "--first-phase-only",
            "Stop at the first stationary point, which may be a saddle."
        );
        maxIterations = group.Value(
            "--max-iterations",
            "N",
            "The most steps for each lambda. Default: 100,000 for auto, else 2,000,000."
        );
        timeLimit = group.Value("--time-limit", "SECONDS", "Then stop with the best point so far.");
        threads = group.Value("--threads", "N", "Default: one for each processor.");
        seed = group.Value("--seed", "N", "Fixes every random choice. Default: 0.");
        Blas = group.Value(
            "--blas",
            "NAME",
            "auto (default), managed, mkl, openblas, accelerate, or a library's path."
        );

        group = verb.Group("The paper's parameters");
        beta = group.Value("--beta", "X", "A proximal step shrinks by this. Default: 2.75 for pgn2cm, else 3.");
        etaBar = group.Value("--eta-bar", "X", "Sufficient decrease of a proximal step. Default: 0.475.");
        eta = group.Value("--eta", "X", "Sufficient decrease of a Newton or curvature step. Default: 1e-4.");
        thetaNewton = group.Value("--theta-newton", "X", "Backtracking factor of a Newton-CG step. Default: 0.75.");
        thetaCurvature = group.Value(
            "--theta-curvature",
            "X",
            "Backtracking factor along the oracle's direction. Default: 0.3."
        );
        zeta = group.Value("--zeta", "X", "Capped CG's accuracy. Default: 0.999.");
        shiftExponent = group.Value(
            "--shift-exponent",
            "X",
            "The paper's delta: the Newton shift is tau |g|^delta. Default: 1."
        );
        tauHat = group.Value("--tau-hat", "X", "Use the theory's tau, times this, in place of the experiments'.");
        sigma = group.Value("--sigma", "X", "The oracle's greatest chance of a false certificate. Default: 0.01.");
        hessianBound = group.Value("--hessian-bound", "X", "A bound on the Hessian's norm. Default: estimated.");
    }

    public Option Blas { get; }

    /// <summary>The given options, with these added.</summary>
    public T Read<T>(ParseResult line, T options)
        where T : SolverOptions =>
        (T)(
            options with
            {
                Method = line.Choice(solver) switch
                {
                    "pgn2cm" => Method.Pgn2cm,
                    "hpgncm" => Method.Hpgncm,
                    _ => Method.Auto,
                },
                Tolerance = line.Number(tolerance),
                CurvatureTolerance = line.Number(curvatureTolerance),
                FirstPhaseOnly = line.Has(firstPhaseOnly),
                MaxIterations = line.Text(maxIterations) is string limit
                    ? maxIterations.ParseWhole(limit, 0, long.MaxValue)
                    : null,
                TimeLimit = ReadTimeLimit(line),
                Threads = line.Integer(threads, least: 1),
                Seed = line.Integer(seed) ?? options.Seed,
                Backend = line.Text(Blas) is string name
                    ? Backend.Load(name.Trim() == "" ? throw Blas.Refuse(name, "a name or a path") : name)
                    : options.Backend,
                Paper = ReadPaper(line, options.Paper),
            }
        );

    private TimeSpan? ReadTimeLimit(ParseResult line) =>
        line.Number(timeLimit) switch
        {
            < 0 => throw timeLimit.Refuse(line.Text(timeLimit)!, "0 or more seconds"),
            double seconds and < 1e10 => TimeSpan.FromSeconds(seconds),
            _ => null,
        };

    private PaperParameters ReadPaper(ParseResult line, PaperParameters defaults) =>
        new()
        {
            Beta = line.Number(beta),
            ProximalDecrease = line.Number(etaBar) ?? defaults.ProximalDecrease,
            Decrease = line.Number(eta),
            NewtonBacktrack = line.Number(thetaNewton) ?? defaults.NewtonBacktrack,
            CurvatureBacktrack = line.Number(thetaCurvature) ?? defaults.CurvatureBacktrack,
            Zeta = line.Number(zeta) ?? defaults.Zeta,
            Delta = line.Number(shiftExponent) ?? defaults.Delta,
            TauHat = line.Number(tauHat),
            OracleFailureProbability = line.Number(sigma) ?? defaults.OracleFailureProbability,
            HessianNormBound = line.Number(hessianBound),
        };
}
