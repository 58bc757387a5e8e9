using System.Runtime.InteropServices;

namespace L1Native.Cli;

/// <summary>All that a command may touch outside itself: its two streams, its output files and its signals.</summary>
internal sealed class Session(TextWriter output, TextWriter error, CancellationToken cancellation = default)
    : IDisposable
{
    /// <summary>
    /// Launchers forward a signal that the whole process group has already had. One that follows the first within
    /// this time is that echo, and no second request.
    /// </summary>
    private const int EchoMilliseconds = 200;

    private readonly CancellationTokenSource stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
    private readonly List<PosixSignalRegistration> signals = [];
    private long firstInterruptedAt;

    /// <summary>Whether this process prints and saves. Of several that share a job, only one does.</summary>
    public bool IsPrimary { get; set; } = true;

    /// <summary>The MPI job that this process is part of, if any.</summary>
    public Cluster? Cluster { get; set; }

    /// <summary>Whether standard error is a terminal that can redraw a line.</summary>
    public bool ShowsProgress { get; init; }

    public bool CatchesSignals { get; init; }

    /// <summary>For results.</summary>
    public TextWriter Out => IsPrimary ? output : TextWriter.Null;

    /// <summary>For progress, timings, warnings and errors.</summary>
    public TextWriter Error => IsPrimary ? error : TextWriter.Null;

    /// <summary>
    /// Checks a path now, to write it later. Null if there is none, or if this process saves nothing.
    /// </summary>
    public OutputFile? Output(string? path, IEnumerable<string?> inputs) =>
        path is not null && IsPrimary ? new OutputFile(path, inputs) : null;

    /// <summary>Tells the user something, after any results printed so far.</summary>
    public void Note(string text)
    {
        Out.Flush();
        Error.WriteLine(SafeText.ForTerminal(text));
    }

    public ProgressBar Progress(string activity) => new(ShowsProgress && IsPrimary ? error : null, activity);

    /// <summary>Reads a model, and warns if its fit did not converge.</summary>
    public SavedModel LoadModel(string path)
    {
        var saved = SavedModel.Load(path);
        if (saved.Model.Status is not SolveStatus.Converged and SolveStatus status)
            Note($"Warning: the fit behind {path} {SolveWords.StoppedShort(status)}, so the model may be poor.");
        return saved;
    }

    /// <summary>Reads under a progress bar, and then passes the reader's notes on to the user.</summary>
    public DataSet ReadData(Func<DataSet> read)
    {
        DataSet data;
        using (Progress("Reading"))
            data = read();

        foreach (string note in data.Notes)
            Note($"Note: {note}");
        return data;
    }

    /// <summary>
    /// From now on, a first Ctrl-C or SIGTERM only fires the token, and a second ends the process.
    /// Before a solve there is nothing to keep, so the first does.
    /// </summary>
    public CancellationToken WatchForInterrupt()
    {
        if (CatchesSignals && signals.Count == 0)
        {
            signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGINT, Interrupt));
            signals.Add(PosixSignalRegistration.Create(PosixSignal.SIGTERM, Interrupt));
        }

        return stop.Token;
    }

    public void Dispose()
    {
        foreach (PosixSignalRegistration signal in signals)
            signal.Dispose();
        stop.Dispose();
    }

    private void Interrupt(PosixSignalContext context)
    {
        Interlocked.CompareExchange(ref firstInterruptedAt, Environment.TickCount64, 0);
        bool isFirstRequest = Environment.TickCount64 - firstInterruptedAt < EchoMilliseconds;

        // Cancelling the signal keeps the process alive.
        context.Cancel = isFirstRequest;
        stop.Cancel();
    }
}
