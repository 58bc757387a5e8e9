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

    public static double Fastest(int rounds, double budget, Action action) => FastestOfEach(rounds, budget, action)[0];

    /// <summary>
    /// Each action's fastest time. They take turns, so that all meet the same noise: first for the given rounds, and
    /// then until the budget, in seconds, is spent.
    /// </summary>
    public static double[] FastestOfEach(int rounds, double budget, params Action[] actions)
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
        // The library reuses buffers that no collection has taken yet, which would leave the count to chance.
        GC.Collect();
        long before = GC.GetAllocatedBytesForCurrentThread();
        action();
        return GC.GetAllocatedBytesForCurrentThread() - before;
    }
}
