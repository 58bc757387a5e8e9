using System.Diagnostics;

namespace L1Native;

/// <summary>
/// The clock and cancellation of one call. Ranks ask together, so that they all stop at the same place.
/// </summary>
internal sealed class Deadline(SolverOptions options, Ranks ranks) : IStopSignal
{
    /// <summary>
    /// A stage may run this long past the deadline. One that ends by itself leaves residuals to report.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(0.04);

    /// <summary>Long enough for a small fit.</summary>
    private static readonly TimeSpan Extension = TimeSpan.FromSeconds(0.1);

    private readonly long start = Stopwatch.GetTimestamp();
    private TimeSpan? limit = LimitOf(options);
    private CancellationToken token = options.CancellationToken;

    /// <summary>The timestamp at which a kernel first found the deadline passed, or 0.</summary>
    private long noticedAt;

    /// <summary>Where ranks differ, the most urgent decides.</summary>
    private enum Urgency
    {
        None,
        OutOfTime,
        Cancelled,
    }

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    /// <summary>Why the call must stop, once <see cref="HasPassed"/> has said so.</summary>
    public SolveStatus? Reason { get; private set; }

    /// <summary>A rank that left a stage alone would leave the others waiting, so ranks finish every stage.</summary>
    public bool IsOverdue
    {
        get
        {
            if (ranks.AreMany || OwnUrgency() == Urgency.None)
                return false;

            Interlocked.CompareExchange(ref noticedAt, Stopwatch.GetTimestamp(), 0);
            return Stopwatch.GetElapsedTime(noticedAt) >= Grace;
        }
    }

    /// <summary>Gives the next stages only a share of the call's time limit. A share of 1 restores it.</summary>
    public void AllowShare(double share)
    {
        limit = share == 1 ? LimitOf(options) : LimitOf(options) * share;
        noticedAt = 0;
    }

    /// <summary>
    /// After a stop, grants what is left of the limit, or a moment, to turn what was found into an answer.
    /// </summary>
    public void Extend()
    {
        TimeSpan soon = Elapsed + Extension;
        bool hasTimeLeft = Reason == SolveStatus.TimeLimit && LimitOf(options) > soon;
        limit = hasTimeLeft ? LimitOf(options) : soon;
        token = Reason == SolveStatus.Cancelled ? default : token;
        Reason = null;
        noticedAt = 0;
    }

    public bool HasPassed()
    {
        Reason ??= (Urgency)ranks.Max((int)OwnUrgency()) switch
        {
            Urgency.Cancelled => SolveStatus.Cancelled,
            Urgency.OutOfTime => SolveStatus.TimeLimit,
            _ => null,
        };
        return Reason is not null;
    }

    /// <summary>Why a stage was thrown out with an <see cref="InterruptedException"/>.</summary>
    public SolveStatus AcceptInterruption()
    {
        HasPassed();
        return Reason!.Value;
    }

    private static TimeSpan? LimitOf(SolverOptions options) =>
        options.TimeLimit == Timeout.InfiniteTimeSpan ? null : options.TimeLimit;

    private Urgency OwnUrgency()
    {
        if (token.IsCancellationRequested)
            return Urgency.Cancelled;

        return limit is not null && Elapsed >= limit ? Urgency.OutOfTime : Urgency.None;
    }
}
