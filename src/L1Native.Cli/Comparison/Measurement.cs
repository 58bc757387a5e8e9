namespace L1Native.Cli;

/// <summary>A solve, and what it allocated on the managed heap.</summary>
internal readonly record struct Measurement(SolveReport Result, long AllocatedBytes)
{
    private bool Converged => Result.Status == SolveStatus.Converged;

    /// <summary>
    /// The least time and the least memory of several solves, since the first also compiles code and fills pools.
    /// A solve that stops short ends the repeats, and counts only if it is the first.
    /// </summary>
    public static Measurement BestOf(int repeats, Func<SolveReport> solve)
    {
        Measurement best = Take(solve);
        if (!best.Converged)
            return best;

        for (int run = 1; run < repeats; run++)
        {
            Measurement next = Take(solve);
            if (!next.Converged)
                break;

            SolveReport faster = next.Result.Elapsed < best.Result.Elapsed ? next.Result : best.Result;
            best = new Measurement(faster, Math.Min(best.AllocatedBytes, next.AllocatedBytes));
        }

        return best;
    }

    private static Measurement Take(Func<SolveReport> solve)
    {
        long before = GC.GetTotalAllocatedBytes(precise: true);
        SolveReport result = solve();
        return new Measurement(result, GC.GetTotalAllocatedBytes(precise: true) - before);
    }
}
