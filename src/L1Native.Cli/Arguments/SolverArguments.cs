namespace L1Native.Cli;

/// <summary>The options of every solve.</summary>
internal sealed class SolverArguments(OptionGroup group, OptionGroup paperGroup)
{
    /// <summary>A limit of three centuries or more counts as none, so that no value overflows a TimeSpan.</summary>
    private const double EndlessSeconds = 1e10;

    private readonly Option solver = group.Value(
        "--solver",
        "auto|pgn2cm|hpgncm",
        "The fastest method (default), or one of the paper's two as written."
    );

    private readonly Option tolerance = group.Value(
        "--tolerance",
        "X",
        "Stop at this residual. By default auto suits the data's units, and stops a convex problem on --gap."
    );
    private readonly Option gap = group.Value(
        "--gap",
        "X",
        "The relative error in the objective to prove, for a convex problem. Default: 1e-6."
    );

    private readonly Option curvatureTolerance = group.Value(
        "--curvature-tolerance",
        "X",
        "Certify no curvature below minus this. Default: the tolerance's square root."
    );

    private readonly Option firstPhaseOnly = group.Switch(
        "--first-phase-only",
        "Stop at the first stationary point, which may be a saddle."
    );

    private readonly Option maxIterations = group.Value(
        "--max-iterations",
        "N",
        "The most steps for each lambda. Default: 100,000 for auto, else 2,000,000."
    );

    private readonly Option timeLimit = group.Value("--time-limit", "SECONDS", "Then stop with the best point so far.");

    private readonly Option seed = group.Value("--seed", "N", "Fixes every random choice. Default: 0.");

    private readonly PaperArguments paper = new(paperGroup);

    public SolverArguments(Verb verb)
        : this(verb.Group("Solver"), verb.Group("The paper's parameters")) { }

    public Option Threads { get; } = group.Value("--threads", "N", "Default: one for each processor.");

    public Option Blas { get; } =
        group.Value("--blas", "NAME", "auto (default), managed, mkl, openblas, accelerate, or a library's path.");

    public SolverOptions Read(ParseResult line) => AddTo(new SolverOptions(), line);

    public TOptions AddTo<TOptions>(TOptions options, ParseResult line)
        where TOptions : SolverOptions
    {
        line.Exclude(tolerance, gap);
        SolverOptions combined = options with
        {
            Method = ReadMethod(line),
            Tolerance = line.Number(tolerance),
            GapTolerance = line.Number(gap),
            CurvatureTolerance = line.Number(curvatureTolerance),
            FirstPhaseOnly = line.Has(firstPhaseOnly),
            MaxIterations = line.LongInteger(maxIterations, least: 0),
            TimeLimit = ReadTimeLimit(line),
            Threads = line.Integer(Threads, least: 1),
            Seed = line.Integer(seed) ?? options.Seed,
            Backend = LoadBackend(line) ?? options.Backend,
            Paper = paper.Read(line, options.Paper),
        };
        return (TOptions)combined;
    }

    private Method ReadMethod(ParseResult line) =>
        line.Choice(solver) switch
        {
            "pgn2cm" => Method.Pgn2cm,
            "hpgncm" => Method.Hpgncm,
            _ => Method.Auto,
        };

    private TimeSpan? ReadTimeLimit(ParseResult line)
    {
        if (line.Number(timeLimit) is not double seconds)
            return null;
        if (seconds < 0)
            throw timeLimit.Refuse(line.Text(timeLimit)!, "0 or more seconds");
        return seconds < EndlessSeconds ? TimeSpan.FromSeconds(seconds) : null;
    }

    private Backend? LoadBackend(ParseResult line)
    {
        if (line.Text(Blas) is not string name)
            return null;
        if (string.IsNullOrWhiteSpace(name))
            throw Blas.Refuse(name, "a name or a path");
        return Backend.Load(name);
    }
}
