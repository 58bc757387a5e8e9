namespace L1Native.Cli;

/// <summary>A solve, and what it allocated on the managed heap.</summary>
internal readonly record struct Measurement(SolveResult Result, long AllocatedBytes)
{
    private bool Converged => Result.Status == SolveStatus.Converged;

    /// <summary>
    /// The least time and the least memory of several solves, since the first also compiles code and fills pools.
    /// A solve that stops short ends the repeats, and counts only if it is the first.
    /// </summary>
    public static Measurement BestOf(int repeats, Problem problem, SolverOptions options)
    {
        Measurement best = Take(problem, options);
        if (!best.Converged)
            return best;

        for (int run = 1; run < repeats; run++)
        {
            Measurement next = Take(problem, options);
            if (!next.Converged)
                break;

            SolveResult faster = next.Result.Elapsed < best.Result.Elapsed ? next.Result : best.Result;
            best = new Measurement(faster, Math.Min(best.AllocatedBytes, next.AllocatedBytes));
        }

        return best;
    }

    private static Measurement Take(Problem problem, SolverOptions options)
    {
        long before = GC.GetTotalAllocatedBytes(precise: true);
        SolveResult result = L1Solver.Minimize(problem, options);
        return new Measurement(result, GC.GetTotalAllocatedBytes(precise: true) - before);
    }
}
