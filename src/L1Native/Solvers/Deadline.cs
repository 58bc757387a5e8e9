using System.Diagnostics;

namespace L1Native;

/// <summary>The clock and cancellation of one call. Ranks ask together, so that they all stop at the same place.</summary>
internal sealed class Deadline(SolverOptions options, Ranks ranks)
{
    private readonly long start = Stopwatch.GetTimestamp();
    private TimeSpan? limit = options.TimeLimit;
    private CancellationToken token = options.CancellationToken;

    public TimeSpan Elapsed => Stopwatch.GetElapsedTime(start);

    /// <summary>Why the call must stop, once <see cref="HasPassed"/> has said so.</summary>
    public SolveStatus? Reason { get; private set; }

    /// <summary>After a stop, grants a tenth of the time spent and a moment more, to turn what was found into an answer.</summary>
    public void Extend() => (Reason, token, limit) = (null, default, Elapsed * 1.1 + TimeSpan.FromSeconds(0.1));

    public bool HasPassed()
    {
        if (Reason is not null)
            return true;
        double urgency = ranks.Max(
            token.IsCancellationRequested ? 2
            : limit is not null && Elapsed >= limit ? 1
            : 0
        );
        if (urgency > 0)
            Reason = urgency > 1 ? SolveStatus.Cancelled : SolveStatus.TimeLimit;
        return urgency > 0;
    }
}
