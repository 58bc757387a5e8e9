using System.Diagnostics;

namespace L1Native.Bench;

public static class Timing
{
    public static double Seconds(Action action)
    {
        long start = Stopwatch.GetTimestamp();
        action();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>Each action's fastest time. They take turns, so that all meet the same noise, for the given rounds and then until the budget is spent.</summary>
    public static double[] Fastest(int rounds, double budget, params Action[] actions)
    {
        double[] best = [.. actions.Select(_ => double.PositiveInfinity)];
        long start = Stopwatch.GetTimestamp();
        for (int round = 0; round < rounds || Stopwatch.GetElapsedTime(start).TotalSeconds < budget; round++)
        {
            for (int k = 0; k < actions.Length; k++)
                best[k] = Math.Min(best[k], Seconds(actions[k]));
        }

        return best;
    }

    /// <summary>The bytes that an action allocates on this thread.</summary>
    public static long Allocated(Action action)
    {
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
