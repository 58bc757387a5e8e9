namespace L1Native.Cli;

/// <summary>What fit and path share: their options, and the way from a data file to a call of the library.</summary>
internal abstract class RegressionCommand : Verb
{
    private readonly Argument<string> data;
    private readonly Option target,
        targetFile,
        weights,
        offset,
        ignore,
        categorical,
        checkpoint;
    private readonly FormatArguments format;
    private readonly SolverArguments solver;

    protected RegressionCommand(
        string name,
        string description,
        string[] examples,
        Func<OptionGroup, ReportArguments> declareReport
    )
        : base(name, description, examples)
    {
        data = Positional(
            "DATA",
            "A table, libsvm, Matrix Market, npy, npz or Parquet file, gzipped or not. - is standard input."
        );
        OptionGroup columns = Group("Columns, by name or by number from 1");
        target = columns.Value("--target", "NAME", "The column to predict. Default: the last.");
        targetFile = columns.Value(
            "--target-file",
            "FILE",
            "The target in a file of its own: one value a line, or a 1-D npy."
        );
        weights = columns.Value("--weights", "NAME", "Row weights.");
        offset = columns.Value("--offset", "NAME", "Added to the linear prediction, such as the log of an exposure.");
        ignore = columns.Values("--ignore", "NAME,...", "Columns to leave out. Repeatable.");
        categorical = columns.Values(
            "--categorical",
            "NAME,...",
            "Columns to code as categories, though they hold numbers. Repeatable."
        );
        Model = new(Group("Model"), Group("Lambda"));
        Report = declareReport(Group("Output"));
        format = new(Group("Reading"));
        solver = new(this);
        OptionGroup large = Group("Large jobs");
        large.Switch(
            Cluster.Switch,
            $"Under mpirun, give each rank its own rows. {Shards.Placeholder} in DATA and --target-file becomes its number."
        );
        checkpoint = large.Value(
            "--checkpoint",
            "FILE",
            "Keep the finished lambdas of a path or cross-validation there, and resume from them."
        );
    }

    protected ModelArguments Model { get; }

    protected ReportArguments Report { get; }

    public sealed override int Run(ParseResult line, Session session)
    {
        string path = line.GetRequiredValue(data);
        line.Exclude(checkpoint, Report.Repeat);
        FitOptions options = solver.Read(line, Model.Read(line)) with { Checkpoint = line.Text(checkpoint) };
        if (session.Cluster is { } cluster)
            options = options with { Reducer = cluster.Reducer, Threads = cluster.Threads(options.Threads) };
        ReadOptions reading = format.Read(line) with
        {
            Target = line.Text(target),
            TargetFile = line.Text(targetFile),
            TargetIsLabels = options.Loss == Loss.Logistic,
            Weights = line.Text(weights),
            Offset = line.Text(offset),
            Ignore = ColumnNames(line, ignore),
            Categorical = ColumnNames(line, categorical),
            Threads = options.Threads ?? 0,
        };
        (options, reading) = Configure(line, options, reading);
        int top = Report.ReadTop(line);
        Shards? shards = session.Cluster is null ? null : new(session.Cluster, path, reading.TargetFile);
        var job = new Job(
            line,
            Report,
            session,
            [.. shards?.Files ?? [path, reading.TargetFile], options.Checkpoint, .. OtherInputs(line)]
        );

        using DataSet set = shards?.Read(reading, session) ?? Load(path, reading, session);
        if (File.Exists(options.Checkpoint))
            session.Note(
                $"Note: {options.Checkpoint} exists, so the job resumes from it if the data and options match."
            );
        options = options with
        {
            Weights = set.Weights ?? default,
            Offsets = set.Offsets ?? default,
            FoldIndices = set.Folds ?? default,
            PenaltyFactors = Model.ReadPenaltyFactors(line, set.Schema),
        };
        return job.Finish(Solve(job, new(set, options, top, session.Cluster)));
    }

    /// <summary>Adds the command's own options, before any data is read.</summary>
    protected virtual (FitOptions, ReadOptions) Configure(ParseResult line, FitOptions options, ReadOptions reading) =>
        (options, reading);

    /// <summary>The files beside the data that no output may replace.</summary>
    protected virtual IEnumerable<string?> OtherInputs(ParseResult line) => Model.Files(line);

    protected abstract IReport Solve(Job job, Regression regression);

    private static DataSet Load(string path, ReadOptions reading, Session session)
    {
        if (path.Contains(Shards.Placeholder) && !File.Exists(path))
            throw new ArgumentException($"{Shards.Placeholder} in '{path}' needs {Cluster.Switch}, under mpirun.");
        DataSet set;
        using (session.Progress("Reading"))
            set = DataReader.Read(path, reading);
        foreach (string note in set.Notes)
            session.Note($"Note: {note}");
        return set;
    }

    /// <summary>Splits at commas. A name that holds one is written with a backslash before it.</summary>
    private static string[] ColumnNames(ParseResult line, Option option) =>
        [
            .. line.Texts(option)
                .SelectMany(list => list.Replace(@"\,", "\0").Split(',', StringSplitOptions.RemoveEmptyEntries))
                .Select(name => name.Replace('\0', ',')),
        ];
}
