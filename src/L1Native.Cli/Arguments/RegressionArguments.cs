namespace L1Native.Cli;

/// <summary>What the command line asks of a regression, as far as that is known before the data is read.</summary>
/// <param name="Options">How to fit.</param>
/// <param name="Reading">How to read the data.</param>
/// <param name="OtherInputs">The files beside the data that no output may replace.</param>
internal sealed record RegressionRequest(FitOptions Options, ReadOptions Reading, string?[] OtherInputs);

/// <summary>
/// The options that lead from a data file to a regression: its columns, the model, and how to read it.
/// </summary>
internal sealed class RegressionArguments(Verb verb)
{
    public const string LambdaHeading = "Lambda";

    private readonly ColumnArguments columns = new(verb.Group("Columns, by name or by number from 1"));
    private readonly ModelArguments model = new(verb.Group("Model"), verb.Group(LambdaHeading));
    private readonly FormatArguments format = new(verb.Group("Reading"));

    public RegressionRequest Read(ParseResult line, SolverArguments solver)
    {
        FitOptions options = solver.AddTo(model.Read(line), line);
        ReadOptions reading = columns.AddTo(format.Read(line), line) with
        {
            TargetIsLabels = options.Loss.Link == LinkFunction.Logit,
            TargetIsClasses = options.Loss.Link == LinkFunction.Softmax,
            Threads = options.Threads ?? 0,
        };
        RequireEventsToSuit(options.Loss, reading);
        return new RegressionRequest(options, reading, [.. model.InputFiles(line)]);
    }

    /// <summary>Checks the data against the request, and adds the options that name its columns.</summary>
    public (FitOptions Options, FeatureGroups? Groups) Bind(
        ParseResult line,
        RegressionRequest request,
        DataSet data,
        Session session
    )
    {
        // Ranks must fail together, so there the library's own check speaks.
        if (session.Cluster is null)
            TargetCheck.Run(data, request.Options.Loss);
        OffsetHint.Give(data, request.Options.Loss, request.Reading, session);
        FeatureGroups? groups = model.ReadGroups(line, data.Schema);
        return (model.BindToData(request.Options, data, line, groups), groups);
    }

    /// <summary>Without its events, Cox's loss would take their column for a feature or the target.</summary>
    private static void RequireEventsToSuit(Loss loss, ReadOptions reading)
    {
        bool hasEvents = (reading.Events ?? reading.EventFile) is not null;
        if (hasEvents && loss.Ties is null)
            throw new ArgumentException("--event and --event-file need --loss cox.");
        if ((reading.Entries ?? reading.EntryFile) is not null && loss.Ties is null)
            throw new ArgumentException("--entry and --entry-file need --loss cox.");
        if ((reading.Strata ?? reading.StrataFile) is not null && loss.Ties is null)
            throw new ArgumentException("--strata and --strata-file need --loss cox.");
        if (!hasEvents && loss.Ties is not null)
            throw new ArgumentException(
                "--loss cox needs --event NAME or --event-file FILE, to tell events from censored times."
            );
    }
}
