namespace L1Native.Cli;

/// <summary>The problems to compare on, the files that they came from, and any data that they hold open.</summary>
internal sealed record ComparePlan(List<PlannedProblem> Problems, string?[] InputFiles, DataSet? Data = null)
    : IDisposable
{
    public void Dispose() => Data?.Dispose();
}

/// <summary>
/// Where compare gets its problems: a problem file, a data file with the options of fit, or a generator.
/// </summary>
internal sealed class CompareSource
{
    private readonly Argument<string> file;
    private readonly GeneratedProblemArguments generated;
    private readonly SolverArguments solver;
    private readonly RegressionArguments regression;
    private readonly SingleFitArguments singleFit;
    private readonly Option[] dataOptions;

    /// <summary>Adds the options for data to a command.</summary>
    public CompareSource(Verb verb, Argument<string> file, GeneratedProblemArguments generated, SolverArguments solver)
    {
        this.file = file;
        this.generated = generated;
        this.solver = solver;

        int earlierOptions = verb.Options.Count;
        regression = new RegressionArguments(verb);
        singleFit = new SingleFitArguments(verb.Group(RegressionArguments.LambdaHeading));
        dataOptions = [.. verb.Options.Skip(earlierOptions)];
    }

    public ComparePlan Read(ParseResult line, Session session)
    {
        string? path = line.GetValue(file);
        if (path is not null && generated.AreGiven(line))
            throw new ArgumentException(
                "--columns and --densities describe generated problems: give them or a file, not both."
            );

        Option? dataOption = Array.Find(dataOptions, option => line.Has(option));
        if (path is not null && !(FileKind.IsProblem(path) ?? dataOption is null))
            return ReadData(path, line, session);
        if (dataOption is not null)
        {
            string given = path is null ? "none is given" : $"{path} is a problem file";
            throw new ArgumentException($"{dataOption.Name} is for a data file, but {given}.");
        }

        SolverOptions options = solver.Read(line);
        return path is null
            ? new ComparePlan(generated.Plan(line, options), InputFiles: [])
            : ReadProblem(path, options);
    }

    private static ComparePlan ReadProblem(string path, SolverOptions options)
    {
        List<string> matrixFiles = [];
        Problem problem = ProblemFile.Load(path, matrixFiles, lambda: null);
        return new ComparePlan([new(path, () => Contender.Of(problem, options))], [path, .. matrixFiles]);
    }

    private ComparePlan ReadData(string path, ParseResult line, Session session)
    {
        RegressionRequest request = singleFit.AddTo(regression.Read(line, solver), line);
        var source = new SingleFile(path, request.Reading);
        DataSet data = source.Read(session);
        Contender Bind() => Contender.Of(data, regression.Bind(line, request, data, session).Options);
        return new ComparePlan([new(path, Bind)], [.. source.Files, .. request.OtherInputs], data);
    }
}
