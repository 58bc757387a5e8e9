namespace L1Native.Cli;

internal sealed class CompareCommand : Verb
{
    private const string Summary =
        "Solve on each operator and each BLAS, check that the answers agree, and show time, work and memory.";

    /// <summary>More runs give steadier times and a longer wait.</summary>
    private const int DefaultRepeats = 5;

    private const long BytesPerMegabyte = 1_000_000;

    private static readonly string[] ExampleLines =
    [
        "compare problem.json",
        "compare --columns 512,2048,8192 --densities 0.01,0.3 --threads 1 --plot operators.png",
    ];

    private readonly Argument<string> file;
    private readonly GeneratedProblemArguments generated;
    private readonly Option memoryLimit;
    private readonly Option repeat;
    private readonly Option json;
    private readonly Option plot;
    private readonly SolverArguments solver;

    public CompareCommand()
        : base("compare", Summary, ExampleLines)
    {
        file = OptionalPositional(
            "PROBLEM.json",
            "Without one, problems are generated: at each size, one on a DCT and a random lasso at each density."
        );

        OptionGroup group = Group("Comparison");
        generated = new GeneratedProblemArguments(group);
        memoryLimit = group.Value(
            "--memory-limit",
            "MB",
            "Skip a form that needs more. Default: half the machine's memory."
        );
        repeat = group.Value("--repeat", "N", $"Report the fastest of N solves. Default: {DefaultRepeats}.");
        json = group.Switch("--json", "Print JSON in place of the tables.");
        plot = group.Value("--plot", "FILE.png|svg", "Draw the times, and where each operator wins.");

        solver = new SolverArguments(this);
        solver.Blas.Description = "Use only this back end or library. Default: each one found.";
    }

    public override int Run(ParseResult line, Session session)
    {
        RequireOneSource(line);
        ContestRules rules = ReadRules(line);
        Plan plan = ReadPlan(line, rules.Options.Seed);
        PlotFile? picture = PlotFile.For(session.Output(line.Text(plot), plan.InputFiles));

        // Tables appear as each problem ends, while JSON waits for them all.
        TextWriter tables = line.Has(json) ? TextWriter.Null : session.Out;
        Comparison comparison = RunContests(plan.Problems, rules, tables, session);
        if (line.Has(json))
            JsonOutput.Write(session.Out, writer => ContestReport.WriteJson(writer, comparison));

        Warn(comparison, session);
        picture?.Write(ContestPanels.Of(comparison.Contests));
        return comparison.Agrees ? ExitCode.Of(comparison.Status) : ExitCode.StoppedShort;
    }

    private void RequireOneSource(ParseResult line)
    {
        if (line.GetValue(file) is not null && generated.AreGiven(line))
        {
            throw new ArgumentException(
                "--columns and --densities describe generated problems: give them or PROBLEM.json, not both."
            );
        }
    }

    private ContestRules ReadRules(ParseResult line)
    {
        SolverOptions options = solver.Read(line);
        IReadOnlyList<Backend> backends = line.Has(solver.Blas) ? [options.Backend] : Backend.Available();
        int repeats = line.Integer(repeat, least: 1) ?? DefaultRepeats;
        long? bytes = line.Integer(memoryLimit, least: 0) * BytesPerMegabyte;
        return new ContestRules(options, backends, repeats, bytes ?? OperatorForms.DefaultMemoryLimit);
    }

    private Plan ReadPlan(ParseResult line, int seed)
    {
        if (line.GetValue(file) is not string path)
            return new Plan(generated.Plan(line, seed), InputFiles: []);

        List<string> matrixFiles = [];
        Problem problem = ProblemFile.Load(path, matrixFiles, lambda: null);
        return new Plan([new PlannedProblem(path, () => problem)], InputFiles: [path, .. matrixFiles]);
    }

    private static Comparison RunContests(
        List<PlannedProblem> problems,
        ContestRules rules,
        TextWriter tables,
        Session session
    )
    {
        rules = rules.WithCancellation(session.WatchForInterrupt());
        var contests = new List<Contest>();
        foreach (PlannedProblem planned in problems)
        {
            if (rules.IsCancelled)
                break;

            using (session.Progress($"Problem {contests.Count + 1} of {problems.Count}"))
                contests.Add(Contest.Run(planned.Name, planned.Create(), rules));

            ContestReport.WriteSummary(tables, contests[^1]);
            tables.Flush();
        }

        return new Comparison(contests, rules.IsCancelled);
    }

    private static void Warn(Comparison comparison, Session session)
    {
        SolveStatus status = comparison.Status;
        if (status != SolveStatus.Converged)
            session.Note($"Warning: a run {SolveWords.StoppedShort(status)}. {SolveWords.Advice(status)}");
        if (!comparison.Agrees)
            session.Note("Warning: the answers disagree.");
    }

    private sealed record Plan(List<PlannedProblem> Problems, string?[] InputFiles);
}
