namespace L1Native.Cli;

internal sealed class CompareCommand : Verb
{
    private const string Summary =
        "Solve or fit on each operator and each BLAS, check that the answers agree, and show time, work and memory.";

    /// <summary>More runs give steadier times and a longer wait.</summary>
    private const int DefaultRepeats = 5;

    /// <summary>Counts need one run, but its time includes compiling.</summary>
    private const int BaselineRepeats = 2;

    private const long BytesPerMegabyte = 1_000_000;

    private static readonly string[] ExampleLines =
    [
        "compare problem.json",
        "compare data.csv --target price --lambda-ratio 0.01 --against baseline.json",
        "compare --columns 512,2048,8192 --densities 0.01,0.3 --threads 1 --plot operators.png",
    ];

    private readonly CompareSource source;
    private readonly Option memoryLimit;
    private readonly Option repeat;
    private readonly Option json;
    private readonly Option plot;
    private readonly Option save;
    private readonly Option against;
    private readonly SolverArguments solver;

    public CompareCommand()
        : base("compare", Summary, ExampleLines)
    {
        Argument<string> file = OptionalPositional(
            "FILE",
            "A problem file, or any data with the options of fit. "
                + "Without one, problems are generated: at each size, one on a DCT and a random lasso at each density."
        );

        OptionGroup group = Group("Comparison");
        var generated = new GeneratedProblemArguments(group);
        memoryLimit = group.Value(
            "--memory-limit",
            "MB",
            "Skip a form that needs more. Default: half the machine's memory."
        );
        repeat = group.Value(
            "--repeat",
            "N",
            $"Report the fastest of N solves. Default: {DefaultRepeats}, or {BaselineRepeats} with a baseline."
        );
        json = group.Switch("--json", "Print JSON in place of the tables.");
        plot = group.Value("--plot", "FILE.png|svg", "Draw the times, and where each operator wins.");
        save = group.Value("--save", "BASELINE", "Write each run's objective and work counts.");
        against = group.Value("--against", "BASELINE", "Exit with code 3 if they have regressed from those saved.");

        solver = new SolverArguments(this);
        solver.Blas.Description =
            "Use only this back end or library. Default: each one found, or managed with a baseline.";
        solver.Threads.Description = "Default: one for each processor, or 1 with a baseline.";
        source = new CompareSource(this, file, generated, solver);
    }

    public override int Run(ParseResult line, Session session)
    {
        line.Exclude(save, against);
        ContestRules rules = ReadRules(line);
        PerformanceBaseline? saved = line.Text(against) is string path ? PerformanceBaseline.Load(path) : null;
        using ComparePlan plan = source.Read(line, session);

        var outputs = new JobOutputs(session, [.. plan.InputFiles, line.Text(against)]);
        PlotFile? picture = PlotFile.For(outputs.Claim(line.Text(plot)));
        OutputFile? baselineFile = outputs.Claim(line.Text(save));

        // Tables appear as each problem ends, while JSON waits for them all.
        TextWriter tables = line.Has(json) ? TextWriter.Null : session.Out;
        Comparison comparison = RunContests(plan.Problems, rules, tables, session);
        IReadOnlyList<BaselineChange>? changes = saved is null ? null : BaselineCheck.Of(comparison).Against(saved);
        if (changes is not null)
            BaselineCheck.WriteSummary(tables, changes);
        if (line.Has(json))
            JsonOutput.Write(session.Out, writer => ContestReport.WriteJson(writer, comparison, changes));

        Warn(comparison, session);
        if (baselineFile is not null)
            Save(comparison, baselineFile, session);
        picture?.Write(ContestPanels.Of(comparison.Contests));

        bool hasRegressed = changes?.Any(change => change.IsRegression) == true;
        return comparison.Agrees && !hasRegressed ? ExitCode.Of(comparison.Status) : ExitCode.StoppedShort;
    }

    private static Comparison RunContests(
        List<PlannedProblem> problems,
        ContestRules rules,
        TextWriter tables,
        Session session
    )
    {
        rules = rules with { Cancellation = session.WatchForInterrupt() };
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
        foreach (string warning in comparison.Warnings)
            session.Note($"Warning: {warning}");

        SolveStatus status = comparison.Status;
        if (status != SolveStatus.Converged)
            session.Note($"Warning: a run {SolveWords.StoppedShort(status)}. {SolveWords.Advice(status)}");
        if (!comparison.Agrees)
            session.Note("Warning: the answers disagree.");
    }

    private static void Save(Comparison comparison, OutputFile file, Session session)
    {
        if (comparison is { Status: SolveStatus.Converged, Agrees: true })
            BaselineCheck.Of(comparison).Save(file);
        else
            session.Note($"Warning: {file.Path} was not written, because a baseline's runs must converge and agree.");
    }

    /// <summary>
    /// A baseline should hold on any machine, so it depends on neither the processors nor the libraries.
    /// </summary>
    private ContestRules ReadRules(ParseResult line)
    {
        bool hasBaseline = line.Has(save) || line.Has(against);
        SolverOptions options = solver.Read(line);
        IReadOnlyList<Backend> backends =
            line.Has(solver.Blas) ? [options.Backend]
            : hasBaseline ? [Backend.Managed]
            : Backend.Available();
        int? threads = options.Threads ?? (hasBaseline ? 1 : null);
        int repeats = line.Integer(repeat, least: 1) ?? (hasBaseline ? BaselineRepeats : DefaultRepeats);
        long? bytes = line.Integer(memoryLimit, least: 0) * BytesPerMegabyte;
        return new ContestRules(backends, threads, repeats, bytes ?? OperatorForms.DefaultMemoryLimit);
    }
}
