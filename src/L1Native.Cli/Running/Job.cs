namespace L1Native.Cli;

/// <summary>What fit, path and solve share: outputs checked before the solve, repeats under a progress bar, and the report after it.</summary>
internal sealed class Job
{
    private readonly Session session;
    private readonly bool json;
    private readonly int repeats;
    private readonly OutputFile? saved;
    private readonly Trace? trace;
    private readonly PlotFile? plot;
    private readonly History? history;

    public Job(ParseResult line, ReportArguments arguments, Session session, IReadOnlyList<string?> inputs)
    {
        (this.session, json, repeats) = (
            session,
            line.Has(arguments.Json),
            line.Integer(arguments.Repeat, least: 1) ?? 1
        );
        string?[] paths = [line.Text(arguments.Out), line.Text(arguments.Trace), line.Text(arguments.Plot)];
        var files = new OutputFile?[paths.Length];
        for (int k = 0; k < paths.Length; k++)
        {
            if (paths[k] is not string path)
                continue;
            files[k] = session.Output(path, inputs);
            if (paths[..k].Any(other => other is not null && Path.GetFullPath(other) == Path.GetFullPath(path)))
            {
                throw new ArgumentException($"Two outputs are both named '{path}'. Give each its own file.");
            }
        }

        (saved, trace) = (files[0], files[1] is { } traced ? new(traced) : null);
        if (files[2] is { } picture)
            (plot, history) = (new(picture), new());
    }

    /// <summary>
    /// Solves as often as asked, and returns the fastest run. Every run takes the same steps, so only the first is traced and drawn.
    /// </summary>
    /// <param name="activity">What the progress bar calls it.</param>
    /// <param name="options">The options, to which this adds its callbacks and its token.</param>
    /// <param name="solve">One solve from scratch.</param>
    /// <param name="measure">A result's status and time.</param>
    public T Run<TOptions, T>(
        string activity,
        TOptions options,
        Func<TOptions, T> solve,
        Func<T, (SolveStatus Status, TimeSpan Elapsed)> measure
    )
        where TOptions : SolverOptions
        where T : class
    {
        using ProgressBar bar = session.Progress(activity);
        SolverOptions plain = options with { CancellationToken = session.WatchForInterrupt() };
        Action<Iteration>? watch = null;

        // Watching steps costs time, so the bar does so only where it has no share to show.
        if (bar.IsVisible && repeats == 1 && plain is FitOptions { Lambda: null, LambdaRatio: null } many)
            plain = many with { OnProgress = many.OnProgress + bar.Report };
        else if (bar.IsVisible && repeats == 1)
            watch = bar.Report;
        if (history is not null)
            watch += history.Add;

        T Watched(Action<Iteration>? record) => solve((TOptions)(plain with { OnIteration = watch + record }));
        T fastest = trace is null ? Watched(null) : trace.Record(Watched);
        for (int run = 1; run < repeats && measure(fastest).Status != SolveStatus.Cancelled; run++)
        {
            bar.Report((double)run / repeats);
            T next = solve((TOptions)plain);
            if (measure(next).Status == SolveStatus.Cancelled)
                break;
            if (measure(next).Elapsed < measure(fastest).Elapsed)
                fastest = next;
        }

        return fastest;
    }

    /// <summary>Prints the result and writes the files. The result is saved even if printing fails, and printed even if saving does.</summary>
    public int Finish(IReport report)
    {
        try
        {
            if (json)
                JsonOutput.Write(session.Out, report.WriteJson);
            else
                report.WriteSummary(session.Out);
            if (!json)
                session.Note(
                    $"{(report.Status == SolveStatus.Converged ? "Solved in" : "Stopped after")} {Words.Duration(report.Elapsed)}{(repeats > 1 ? $", the fastest of {repeats} runs" : "")}."
                );
            if (report.Status != SolveStatus.Converged)
                session.Note($"Warning: stopped short ({Names.Of(report.Status)}). {Words.Advice(report.Status)}");
        }
        finally
        {
            Save(report);
        }

        plot?.Write(report.Draw(history!));
        trace?.Finish();
        return ExitCode.Of(report.Status);
    }

    private void Save(IReport report)
    {
        if (saved is null)
            return;
        if (report.Status == SolveStatus.NonFinite)
            session.Note($"Warning: {saved.Path} was not written, because the result is not finite.");
        else if (report.Status == SolveStatus.Cancelled && session.Cluster is not null)
            session.Note($"Warning: {saved.Path} was not written, because a rank was told to stop.");
        else
            report.Save(saved);
    }
}
