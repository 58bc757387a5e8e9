namespace L1Native.Cli;

/// <summary>What fit and path share: their options, and the way from a data file to a call of the library.</summary>
internal abstract class RegressionCommand : Verb
{
    protected const string LambdaHeading = "Lambda";

    private readonly Argument<string> dataFile;
    private readonly ColumnArguments columns;
    private readonly ModelArguments model;
    private readonly ReportArguments report;
    private readonly FormatArguments format;
    private readonly SolverArguments solver;
    private readonly Option checkpoint;

    protected RegressionCommand(string name, string description, string[] examples, OutputHelp outputs)
        : base(name, description, examples)
    {
        dataFile = Positional(
            "DATA",
            "A table, workbook, Parquet, libsvm, Matrix Market, npy or npz file. - is standard input."
        );
        columns = new ColumnArguments(Group("Columns, by name or by number from 1"));
        model = new ModelArguments(Group("Model"), Group(LambdaHeading));
        report = new ReportArguments(Group("Output"), outputs);
        format = new FormatArguments(Group("Reading"));
        solver = new SolverArguments(this);

        // The MPI switch takes effect before parsing, so it is only declared here.
        OptionGroup largeJobs = Group("Large jobs");
        largeJobs.Switch(
            Cluster.Switch,
            "Under mpirun, give each rank its own rows. "
                + $"{Shards.Placeholder} in the names of their files becomes its number."
        );
        checkpoint = largeJobs.Value(
            "--checkpoint",
            "FILE",
            "Keep the finished lambdas of a path or cross-validation there, and resume from them."
        );
    }

    public sealed override int Run(ParseResult line, Session session)
    {
        Request request = ReadRequest(line, session.Cluster);
        int top = report.ReadTop(line);
        IDataSource source = FindSource(line, request.Reading, session.Cluster);
        var job = new Job(line, report, session, inputs: [.. source.Files, .. request.OtherInputs]);

        using DataSet data = source.Read(session);

        // Ranks must fail together, so there the library's own check speaks.
        if (session.Cluster is null)
            TargetCheck.Run(data, request.Options.Loss);
        NoteResumption(request.Options.Checkpoint, session);
        OffsetHint.Give(data, request.Options.Loss, request.Reading, session);
        FeatureGroups? groups = model.ReadGroups(line, data.Schema);
        FitOptions options = model.BindToData(request.Options, data, line, groups);

        IReport result = Solve(job, new Regression(data, options, top, session.Cluster) { Groups = groups });
        return job.Finish(result);
    }

    /// <summary>Reads the shared options. A command overrides this to add its own.</summary>
    protected virtual Request ReadRequest(ParseResult line, Cluster? cluster)
    {
        line.Exclude(checkpoint, report.Repeat);

        FitOptions options = solver.AddTo(model.Read(line), line) with { Checkpoint = line.Text(checkpoint) };
        if (cluster is not null)
            options = options with { Reducer = cluster.Reducer, Threads = cluster.Threads(options.Threads) };

        ReadOptions reading = columns.AddTo(format.Read(line), line) with
        {
            TargetIsLabels = options.Loss.Link == LinkFunction.Logit,
            TargetIsClasses = options.Loss.Link == LinkFunction.Softmax,
            Threads = options.Threads ?? 0,
        };
        RequireEventsToSuit(options.Loss, reading);
        return new Request(options, reading, [options.Checkpoint, .. model.InputFiles(line)]);
    }

    protected abstract IReport Solve(Job job, Regression regression);

    private IDataSource FindSource(ParseResult line, ReadOptions reading, Cluster? cluster)
    {
        string path = line.GetRequiredValue(dataFile);
        return cluster is null ? new SingleFile(path, reading) : new Shards(cluster, path, reading);
    }

    /// <summary>Without its events, Cox's loss would take their column for a feature or the target.</summary>
    private static void RequireEventsToSuit(Loss loss, ReadOptions reading)
    {
        bool hasEvents = (reading.Events ?? reading.EventFile) is not null;
        if (hasEvents && loss.Ties is null)
            throw new ArgumentException("--event and --event-file need --loss cox.");
        if (!hasEvents && loss.Ties is not null)
            throw new ArgumentException(
                "--loss cox needs --event NAME or --event-file FILE, to tell events from censored times."
            );
    }

    private static void NoteResumption(string? checkpoint, Session session)
    {
        if (File.Exists(checkpoint))
            session.Note($"Note: {checkpoint} exists, so the job resumes from it if the data and options match.");
    }

    /// <summary>What the command line asks for, as far as that is known before the data is read.</summary>
    /// <param name="Options">How to fit.</param>
    /// <param name="Reading">How to read the data.</param>
    /// <param name="OtherInputs">The files beside the data that no output may replace.</param>
    protected sealed record Request(FitOptions Options, ReadOptions Reading, string?[] OtherInputs);
}
