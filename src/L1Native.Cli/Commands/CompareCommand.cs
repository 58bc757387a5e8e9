namespace L1Native.Cli;

internal sealed class CompareCommand : Verb
{
    private readonly Argument<string> file;
    private readonly Option columns,
        densities,
        memoryLimit,
        repeat,
        json,
        plot;
    private readonly SolverArguments solver;

    public CompareCommand()
        : base(
            "compare",
            "Solve on each operator and each BLAS, check that the answers agree, and show time, work and memory.",
            "compare problem.json",
            "compare --columns 512,2048,8192 --densities 0.01,0.3 --threads 1 --plot operators.png"
        )
    {
        file = Positional(
            "PROBLEM.json",
            "Without one, problems are generated: at each size, one on a DCT and a random lasso at each density.",
            optional: true
        );
        OptionGroup group = Group("Comparison");
        columns = group.Value("--columns", "N,...", "The generated sizes. Default: 256,1024,4096.");
        densities = group.Value(
            "--densities",
            "D,...",
            "The random matrices' shares of nonzeros. Default: 0.01,0.1,1."
        );
        memoryLimit = group.Value(
            "--memory-limit",
            "MB",
            "Skip a form that needs more. Default: half the machine's memory."
        );
        repeat = group.Value("--repeat", "N", "Report the fastest of N solves. Default: 5.");
        json = group.Switch("--json", "Print JSON in place of the tables.");
        plot = group.Value("--plot", "FILE.png|svg", "Draw the times, and where each operator wins.");
        solver = new(this);
        solver.Blas.Description = "Use only this back end or library. Default: each one found.";
    }

    public override int Run(ParseResult line, Session session)
    {
        string? path = line.GetValue(file),
            matrixFile = null;
        if (path is not null && (line.Has(columns) || line.Has(densities)))
            throw new ArgumentException(
                "--columns and --densities describe generated problems: give them or PROBLEM.json, not both."
            );
        SolverOptions options = solver.Read(line, new SolverOptions());
        IReadOnlyList<Backend> backends = line.Has(solver.Blas) ? [options.Backend] : Backend.Available();
        int repeats = line.Integer(repeat, least: 1) ?? 5;
        long limit = line.Integer(memoryLimit, least: 0) * 1_000_000L ?? OperatorForms.DefaultMemoryLimit;
        Problem? given = path is null ? null : ProblemFile.Load(path, out matrixFile);
        List<Func<Contest>> plan = given is null ? Generated(line, options.Seed) : [() => new(path!, given)];
        PlotFile? picture = session.Output(line.Text(plot), [path, matrixFile]) is { } output ? new(output) : null;

        options = options with { CancellationToken = session.WatchForInterrupt() };
        var contests = new List<Contest>();
        foreach (Func<Contest> create in plan.TakeWhile(_ => !options.CancellationToken.IsCancellationRequested))
        {
            using (session.Progress($"Problem {contests.Count + 1} of {plan.Count}"))
            {
                contests.Add(create());
                contests[^1].Run(options, backends, repeats, limit);
            }

            if (!line.Has(json))
                ContestReport.WriteSummary(session.Out, contests[^1]);
            session.Out.Flush();
        }

        SolveStatus status = options.CancellationToken.IsCancellationRequested
            ? SolveStatus.Cancelled
            : contests.SelectMany(contest => contest.Entries).FirstOrDefault(entry => !entry.Converged)?.Result.Status
                ?? SolveStatus.Converged;
        bool agree = contests.All(contest => contest.Agrees);
        if (line.Has(json))
            WriteJson(session.Out, status, agree, contests);
        if (status != SolveStatus.Converged)
            session.Note($"Warning: a run stopped short ({Names.Of(status)}). {Words.Advice(status)}");
        if (!agree)
            session.Note("Warning: the answers disagree.");
        picture?.Write(ContestPanels.Of(contests));
        return agree ? ExitCode.Of(status) : ExitCode.StoppedShort;
    }

    private static void WriteJson(TextWriter output, SolveStatus status, bool agree, List<Contest> contests) =>
        JsonOutput.Write(output, writer =>
        {
            writer.WriteString("status", Names.Of(status));
            writer.WriteBoolean("agree", agree);
            writer.Objects("problems", contests, contest => ContestReport.WriteJson(writer, contest));
        });

    /// <summary>Checks every size at once, but makes each problem only when its turn comes.</summary>
    private List<Func<Contest>> Generated(ParseResult line, int seed)
    {
        int[] sizes =
        [
            .. (line.Text(columns) ?? "256,1024,4096")
                .Split(',')
                .Select(text => (int)columns.ParseWhole(text, 8, 1 << 28))
                .Distinct()
                .Order(),
        ];
        List<Func<Contest>> plan =
        [
            .. sizes.Select(size =>
                (Func<Contest>)(
                    () => new("DCT", Problem.Generate(size, GenerateCommand.DefaultNonzeros(size), 20, seed))
                )
            ),
        ];
        foreach (
            string text in (line.Text(densities) ?? "0.01,0.1,1")
                .Split(',', StringSplitOptions.RemoveEmptyEntries)
                .Distinct()
        )
        {
            double density = densities.ParseNumber(text) is > 0 and <= 1 and var share
                ? share
                : throw densities.Refuse(text, "above 0 and at most 1");
            double entries = (double)sizes[^1] * RandomProblem.EntriesPerColumn(sizes[^1], density);
            if (entries > Math.Min(Array.MaxLength, OperatorForms.DefaultMemoryLimit / OperatorForms.SparseEntryBytes))
            {
                throw new ArgumentException(
                    $"A random matrix of {sizes[^1]:N0} columns at density {text} would not fit: lower --columns or --densities."
                );
            }

            plan.AddRange(
                sizes.Select(size =>
                    (Func<Contest>)(
                        () => new($"Density {Words.Number(density)}", RandomProblem.Create(size, density, seed))
                    )
                )
            );
        }

        return plan;
    }
}
