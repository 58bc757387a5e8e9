namespace L1Native.Cli;

/// <summary>What fit and path share: their options, and the way from a data file to a call of the library.</summary>
internal abstract class RegressionCommand : Verb
{
    private readonly Argument<string> dataFile;
    private readonly RegressionArguments regression;
    private readonly ReportArguments report;
    private readonly SolverArguments solver;
    private readonly Option checkpoint;

    protected RegressionCommand(string name, string description, string[] examples, OutputHelp outputs)
        : base(name, description, examples)
    {
        dataFile = Positional(
            "DATA",
            "A table, workbook, Parquet, libsvm, Matrix Market, npy or npz file. - is standard input."
        );
        regression = new RegressionArguments(this);
        report = new ReportArguments(Group("Output"), outputs);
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
        RegressionRequest request = ReadRequest(line, session.Cluster);
        int top = report.ReadTop(line);
        IDataSource source = FindSource(line, request.Reading, session.Cluster);
        var job = new Job(line, report, session, inputs: [.. source.Files, .. request.OtherInputs]);

        using DataSet data = source.Read(session);
        NoteResumption(request.Options.Checkpoint, session);
        (FitOptions options, FeatureGroups? groups) = regression.Bind(line, request, data, session);

        IReport result = Solve(line, job, new Regression(data, options, top, session.Cluster) { Groups = groups });
        return job.Finish(result);
    }

    /// <summary>Reads the shared options. A command overrides this to add its own.</summary>
    protected virtual RegressionRequest ReadRequest(ParseResult line, Cluster? cluster)
    {
        line.Exclude(checkpoint, report.Repeat);

        RegressionRequest request = regression.Read(line, solver);
        FitOptions options = request.Options with { Checkpoint = line.Text(checkpoint) };
        if (cluster is not null)
            options = options with { Reducer = cluster.Reducer, Threads = cluster.Threads(options.Threads) };

        ReadOptions reading = request.Reading with { Threads = options.Threads ?? 0 };
        return new RegressionRequest(options, reading, [options.Checkpoint, .. request.OtherInputs]);
    }

    protected abstract IReport Solve(ParseResult line, Job job, Regression regression);

    private IDataSource FindSource(ParseResult line, ReadOptions reading, Cluster? cluster)
    {
        string path = line.GetRequiredValue(dataFile);
        return cluster is null ? new SingleFile(path, reading) : new Shards(cluster, path, reading);
    }

    private static void NoteResumption(string? checkpoint, Session session)
    {
        if (File.Exists(checkpoint))
            session.Note($"Note: {checkpoint} exists, so the job resumes from it if the data and options match.");
    }
}
