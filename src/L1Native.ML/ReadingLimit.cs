using System.Diagnostics;

namespace L1Native.ML;

/// <summary>Holds the reading of rows to a fit's time limit and its token. The clock starts when it is made.</summary>
internal sealed class ReadingLimit(FitOptions options)
{
    /// <summary>Reading goes on for so long after a stop, so that there are rows for an intercept.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.1);

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private TimeSpan? stoppedAt;

    /// <summary>Whether <see cref="IsOver"/> has ended any work.</summary>
    public bool HasCutShort { get; private set; }

    private bool HasTimeLimit => options.TimeLimit > TimeSpan.Zero;

    public bool IsOver()
    {
        if (options.CancellationToken.IsCancellationRequested || (HasTimeLimit && clock.Elapsed > options.TimeLimit))
            stoppedAt ??= clock.Elapsed;

        HasCutShort = stoppedAt is TimeSpan stop && clock.Elapsed > stop + Grace;
        return HasCutShort;
    }

    /// <summary>
    /// The options, with the time that the reading has left. Part of the data must not touch a checkpoint.
    /// </summary>
    public FitOptions Remaining()
    {
        FitOptions rest = HasCutShort ? options with { Checkpoint = null } : options;
        if (!HasTimeLimit)
            return rest;

        TimeSpan left = options.TimeLimit!.Value - clock.Elapsed;
        return rest with { TimeLimit = TimeSpan.FromTicks(Math.Max(1, left.Ticks)) };
    }
}
