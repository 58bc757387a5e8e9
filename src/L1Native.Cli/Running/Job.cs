namespace L1Native.Cli;

/// <summary>How one solve ended, and how long it took.</summary>
internal readonly record struct RunOutcome(SolveStatus Status, TimeSpan Elapsed);

/// <summary>
/// What fit, path and solve share: outputs checked before the solve, repeats under a progress bar, and the report.
/// </summary>
internal sealed class Job
{
    private readonly Session session;
    private readonly bool printsJson;
    private readonly int repeats;
    private readonly OutputFile? resultFile;
    private readonly Trace? trace;
    private readonly PlotFile? plot;
    private readonly History history = new();

    public Job(ParseResult line, ReportArguments arguments, Session session, IReadOnlyList<string?> inputs)
    {
        this.session = session;
        printsJson = line.Has(arguments.Json);
        repeats = arguments.ReadRepeats(line);
        Draws = line.Has(arguments.Plot);

        Outputs = new JobOutputs(session, inputs);
        resultFile = Outputs.Claim(line.Text(arguments.Out));
        OutputFile? traceFile = Outputs.Claim(line.Text(arguments.Trace));
        OutputFile? plotFile = Outputs.Claim(line.Text(arguments.Plot));

        trace = traceFile is null ? null : new Trace(traceFile);
        plot = PlotFile.For(plotFile);
    }

    public Session Session => session;

    public JobOutputs Outputs { get; }

    /// <summary>Whether a plot was asked for, even if another rank draws it.</summary>
    public bool Draws { get; }

    /// <summary>
    /// Solves as often as asked, and returns the fastest run.
    /// Every run takes the same steps, so only the first is traced and drawn.
    /// </summary>
    /// <param name="activity">What the progress bar calls it.</param>
    /// <param name="options">The options, to which this adds its callbacks and its token.</param>
    /// <param name="solve">One solve from scratch.</param>
    /// <param name="measure">A result's status and time.</param>
    public TResult Run<TOptions, TResult>(
        string activity,
        TOptions options,
        Func<TOptions, TResult> solve,
        Func<TResult, RunOutcome> measure
    )
        where TOptions : SolverOptions
        where TResult : class
    {
        using ProgressBar bar = session.Progress(activity);
        SolverOptions cancellable = options with { CancellationToken = session.WatchForInterrupt() };

        TResult first = SolveAndRecord(WithProgress(cancellable, bar), watched => solve((TOptions)watched));
        return FastestOfRepeats(first, () => solve((TOptions)cancellable), measure, bar);
    }

    /// <summary>
    /// Prints the result, writes the files and returns the exit code.
    /// The result is saved even if printing fails, and printed even if saving does.
    /// </summary>
    public int Finish(IReport report)
    {
        bool areAllWritten = true;
        try
        {
            Print(report);
            foreach (string warning in report.Warnings)
                session.Note($"Warning: {warning}");
            if (report.Status != SolveStatus.Converged)
                session.Note($"Warning: {SolveWords.StoppedShort(report.Status)}. {report.Advice}");
        }
        finally
        {
            areAllWritten &= TryWrite(() => Save(report));
        }

        areAllWritten &= TryWrite(report.SaveOthers);
        areAllWritten &= TryWrite(() => plot?.Write(report.Draw(history)));
        areAllWritten &= TryWrite(() => trace?.Finish());
        return areAllWritten ? ExitCode.Of(report.Status) : ExitCode.BadInput;
    }

    /// <summary>One file that cannot be written must not cost the others.</summary>
    private bool TryWrite(Action write)
    {
        try
        {
            write();
            return true;
        }
        catch (DataFileException error)
        {
            session.Note($"l1native: {error.Message}");
            return false;
        }
    }

    private SolverOptions WithProgress(SolverOptions options, ProgressBar bar)
    {
        // With repeats, the bar counts the runs.
        if (!bar.IsVisible || repeats > 1)
            return options;

        // Watching steps costs time, so the bar does so only where it has no share of the lambdas to show.
        if (options is FitOptions many and ({ Lambda: null, LambdaRatio: null } or { Stability: not null }))
            return many with { OnProgress = many.OnProgress + bar.Report };
        return Watching(options, bar.Report);
    }

    private TResult SolveAndRecord<TResult>(SolverOptions options, Func<SolverOptions, TResult> solve)
        where TResult : class
    {
        if (plot is not null)
            options = Watching(options, history.Add);

        if (trace is null)
            return solve(options);
        return trace.Record(writeRow => solve(Watching(options, writeRow)));
    }

    private static SolverOptions Watching(SolverOptions options, Action<Iteration> watcher) =>
        options with
        {
            OnIteration = options.OnIteration + watcher,
        };

    private TResult FastestOfRepeats<TResult>(
        TResult first,
        Func<TResult> solve,
        Func<TResult, RunOutcome> measure,
        ProgressBar bar
    )
    {
        if (measure(first).Status == SolveStatus.Cancelled)
            return first;

        TResult fastest = first;
        for (int run = 1; run < repeats; run++)
        {
            bar.Report((double)run / repeats);
            TResult next = solve();
            RunOutcome outcome = measure(next);
            if (outcome.Status == SolveStatus.Cancelled)
                break;
            if (outcome.Elapsed < measure(fastest).Elapsed)
                fastest = next;
        }

        return fastest;
    }

    private void Print(IReport report)
    {
        if (printsJson)
        {
            JsonOutput.Write(session.Out, report.WriteJson);
            return;
        }

        report.WriteSummary(session.Out);

        string ending = report.Status == SolveStatus.Converged ? "Solved in" : "Stopped after";
        string runs = repeats > 1 ? $", the fastest of {repeats} runs" : "";
        session.Note($"{ending} {Words.Duration(report.Elapsed)}{runs}.");
    }

    private void Save(IReport report)
    {
        if (resultFile is null)
            return;

        if (ReasonNotToSave(report.Status) is string reason)
            session.Note($"Warning: {resultFile.Path} was not written, because {reason}.");
        else
            report.Save(resultFile);
    }

    private string? ReasonNotToSave(SolveStatus status) =>
        status switch
        {
            SolveStatus.NonFinite => "the result is not finite",
            SolveStatus.Cancelled when session.Cluster is not null => "a rank was told to stop",
            _ => null,
        };
}
