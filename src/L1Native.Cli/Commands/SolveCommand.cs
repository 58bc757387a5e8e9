using System.Diagnostics;

namespace L1Native.Cli;

internal sealed class SolveCommand : Verb
{
    private readonly Argument<string> file;
    private readonly Option form,
        start,
        lambda,
        penaltyFactors;
    private readonly ReportArguments report;
    private readonly SolverArguments solver;

    public SolveCommand()
        : base(
            "solve",
            "Minimise a sum of losses plus lambda |x|_1 as it stands: no intercept, no scaling.",
            "solve problem.json --plot convergence.png",
            "solve problem.json --solver pgn2cm --operator dense --trace steps.csv",
            "solve problem.json --tolerance 1e-9 --threads 1 --repeat 10 --json"
        )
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
            "Default: adjoint, which is A'b, for a DCT, and zero for a matrix."
        );
        lambda = group.Value("--lambda", "X", "Replaces the file's lambda.");
        penaltyFactors = group.Value("--penalty-factors", "FILE", "A multiple of lambda for each coordinate.");
        report = new(
            Group("Output"),
            "FILE.csv",
            "Write the solution, one number a line, as --start reads it.",
            "Draw the convergence and the solution."
        );
        solver = new(this);
    }

    public override int Run(ParseResult line, Session session)
    {
        (string path, string? wanted, string? from, int top) = (
            line.GetRequiredValue(file),
            line.Choice(form),
            line.Text(start),
            report.ReadTop(line)
        );
        SolverOptions options = solver.Read(line, new SolverOptions());
        Problem problem = ProblemFile.Load(path, out string? matrixFile);
        ILinearOperator a = problem.Operator;
        string? startFile = from is "adjoint" or "zero" ? null : from,
            factorFile = line.Text(penaltyFactors);
        var job = new Job(line, report, session, [path, matrixFile, startFile, factorFile]);
        if (startFile is not null)
            options = options with { Start = DataReader.ReadVector(startFile, a.Columns) };
        if (factorFile is not null)
            options = options with { PenaltyFactors = DataReader.ReadVector(factorFile, a.Columns) };

        long began = Stopwatch.GetTimestamp();
        ILinearOperator used = wanted is null ? a : Convert(a, wanted, session);
        bool adjoint = from == "adjoint" || (from is null && a.HasOrthonormalRows);
        if (from == "zero")
            options = options with { Start = new double[a.Columns] };
        else if (adjoint && !used.HasOrthonormalRows)
            options = options with { Start = OperatorForms.AdjointStart(problem) };
        bool changed = used != a || line.Has(lambda);
        if (changed)
            problem = new(used, problem.Target, problem.Loss, line.Number(lambda) ?? problem.Lambda);
        TimeSpan setup = changed || from == "adjoint" ? Stopwatch.GetElapsedTime(began) : TimeSpan.Zero;

        SolveResult result = job.Run(
            "Solving",
            options,
            each => L1Solver.Minimize(problem, each),
            solved => (solved.Status, solved.Elapsed)
        );
        return job.Finish(new SolutionReport(problem, options, result, setup, top));
    }

    private static ILinearOperator Convert(ILinearOperator a, string wanted, Session session)
    {
        if (OperatorForms.Obstacle(a, wanted, OperatorForms.DefaultMemoryLimit) is string obstacle)
            throw new ArgumentException($"--operator {wanted}: {obstacle}.");
        using ProgressBar bar = session.Progress("Converting");
        return OperatorForms.Convert(a, wanted);
    }
}
