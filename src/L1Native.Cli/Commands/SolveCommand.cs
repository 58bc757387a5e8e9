using System.Diagnostics;

namespace L1Native.Cli;

internal sealed class SolveCommand : Verb
{
    private const string Summary = "Minimise a sum of losses plus lambda |x|_1 as it stands: no intercept, no scaling.";

    private static readonly string[] ExampleLines =
    [
        "solve problem.json --plot convergence.png",
        "solve image.json --noise 3.6 --out coefficients.csv",
        "solve problem.json --solver pgn2cm --operator dense --trace steps.csv",
        "solve problem.json --tolerance 1e-9 --threads 1 --repeat 10 --json",
    ];

    private static readonly OutputHelp Outputs = new(
        OutFile: "FILE.csv",
        Out: "Write the solution, one number a line, as --start reads it.",
        Plot: "Draw the convergence and the solution."
    );

    private readonly Argument<string> file;
    private readonly Option form;
    private readonly Option start;
    private readonly Option lambda;
    private readonly Option noise;
    private readonly Option penaltyFactors;
    private readonly Option groups;
    private readonly Option groupRatio;
    private readonly BoundArguments bounds;
    private readonly ReportArguments report;
    private readonly SolverArguments solver;

    public SolveCommand()
        : base("solve", Summary, ExampleLines)
    {
        file = Positional("PROBLEM.json", "An operator, a target, a loss and lambda, as generate writes them.");

        OptionGroup group = Group("Problem");
        form = group.Value(
            "--operator",
            "dct|dense|sparse",
            "Convert the operator first. Default: as the file has it."
        );
        start = group.Value(
            "--start",
            "adjoint|zero|FILE",
            "Default: adjoint, which is A'b, for orthonormal rows and no log link, and otherwise zero."
        );
        lambda = group.Value("--lambda", "X", "Replaces the file's lambda.");
        noise = group.Value(
            "--noise",
            "X",
            "Find the lambda at which A x - b has the 2-norm X. Needs the squared loss."
        );
        penaltyFactors = group.Value("--penalty-factors", "FILE", "A multiple of lambda for each coordinate.");
        groups = group.Value("--groups", "FILE", "A label for each coordinate. Those that share one leave 0 together.");
        groupRatio = ShapeArguments.DeclareGroupRatio(group);
        bounds = new BoundArguments(group, "one coordinate, named by its number from 1");

        report = new ReportArguments(Group("Output"), Outputs);
        solver = new SolverArguments(this);
    }

    private enum StartKind
    {
        Default,
        Adjoint,
        Zero,
        File,
    }

    public override int Run(ParseResult line, Session session)
    {
        string path = line.GetRequiredValue(file);
        OperatorForm? wantedForm = ReadForm(line);
        int top = report.ReadTop(line);
        line.Exclude(noise, lambda);
        line.Exclude(noise, start);
        SolverOptions options = bounds.AddTo(solver.Read(line), line) with { Noise = line.Number(noise) };

        List<string> matrixFiles = [];
        Problem loaded = ProblemFile.Load(path, matrixFiles, line.Has(noise) ? 0 : line.Number(lambda));
        var job = new Job(
            line,
            report,
            session,
            inputs: [path, .. matrixFiles, StartFile(line), line.Text(penaltyFactors), line.Text(groups)]
        );
        options = AddVectorFiles(options, line, loaded.Operator.Columns);
        options = bounds.AddNumbered(options, line, loaded.Operator.Columns);
        Setup setup = SetUp(loaded, wantedForm, options, line, session);

        SolveResult result = job.Run(
            "Solving",
            setup.Options,
            solve: watched => L1Solver.Minimize(setup.Problem, watched),
            measure: solved => new RunOutcome(solved.Status, solved.Elapsed)
        );
        return job.Finish(new SolutionReport(setup.Problem, options, result, setup.Elapsed, top));
    }

    private OperatorForm? ReadForm(ParseResult line) =>
        line.Choice(form) is string name ? Enum.Parse<OperatorForm>(name, ignoreCase: true) : null;

    private StartKind ReadStartKind(ParseResult line) =>
        line.Text(start) switch
        {
            null => StartKind.Default,
            "adjoint" => StartKind.Adjoint,
            "zero" => StartKind.Zero,
            _ => StartKind.File,
        };

    private string? StartFile(ParseResult line) => ReadStartKind(line) == StartKind.File ? line.Text(start) : null;

    private SolverOptions AddVectorFiles(SolverOptions options, ParseResult line, int columns)
    {
        if (ReadStartKind(line) == StartKind.File)
            options = options with { Start = line.Vector(start, columns) };
        if (line.Has(penaltyFactors))
            options = options with { PenaltyFactors = line.Vector(penaltyFactors, columns) };
        if (line.Text(groups) is string labels)
            options = options with { Groups = FeatureGroups.Read(labels, columns).Numbers };
        return options with { GroupRatio = line.Number(groupRatio) ?? options.GroupRatio };
    }

    /// <summary>Converts the operator and computes the start, as far as the line asks.</summary>
    private Setup SetUp(
        Problem problem,
        OperatorForm? wantedForm,
        SolverOptions options,
        ParseResult line,
        Session session
    )
    {
        long began = Stopwatch.GetTimestamp();
        ILinearOperator used = Convert(problem.Operator, wantedForm, session);

        StartKind startKind = ReadStartKind(line);
        if (options.Noise is null && ComputeStart(startKind, problem, used) is double[] point)
            options = options with { Start = point };

        bool isChanged = used != problem.Operator;
        if (isChanged)
            problem = new Problem(used, problem.Target, problem.Loss, problem.Lambda);

        bool tookWork = isChanged || startKind == StartKind.Adjoint;
        return new Setup(problem, options, tookWork ? Stopwatch.GetElapsedTime(began) : TimeSpan.Zero);
    }

    private static ILinearOperator Convert(ILinearOperator original, OperatorForm? wantedForm, Session session)
    {
        if (wantedForm is not OperatorForm wanted)
            return original;
        if (OperatorForms.Obstacle(original, wanted, OperatorForms.DefaultMemoryLimit) is string obstacle)
            throw new ArgumentException($"--operator {wanted.Name()}: {obstacle}.");

        using ProgressBar bar = session.Progress("Converting");
        return OperatorForms.Convert(original, wanted);
    }

    /// <summary>Null where a file gives the start, or where the solver would choose the same one itself.</summary>
    private static double[]? ComputeStart(StartKind kind, Problem original, ILinearOperator used)
    {
        if (kind == StartKind.Zero)
            return new double[used.Columns];

        bool wantsAdjoint =
            kind == StartKind.Adjoint
            || (kind == StartKind.Default && OperatorForms.StartsFromAdjoint(original.Operator, original.Loss));
        bool solverChoosesAdjoint = OperatorForms.StartsFromAdjoint(used, original.Loss);
        return wantsAdjoint && !solverChoosesAdjoint ? OperatorForms.AdjointStart(original) : null;
    }

    /// <summary>A problem that is ready to solve, and the time that it took to make it so.</summary>
    private sealed record Setup(Problem Problem, SolverOptions Options, TimeSpan Elapsed);
}
