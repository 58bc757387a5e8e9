namespace L1Native;

/// <summary>Runs a job's fits to parts of its rows side by side, until all are done or the deadline passes.</summary>
internal sealed class Refits(FitJob job, int count)
{
    private readonly List<BufferPool> pools = [];
    private int claimed;
    private int finished;

    /// <summary>Whether each thread reuses one fit's memory for the next, so that none may outlive its turn.</summary>
    public bool ReusesMemory { get; init; }

    /// <summary>Called on the caller's thread with the share of the fits that are done.</summary>
    public Action<double>? OnProgress { get; init; }

    /// <summary>Calls a fit with each number from 0, on any thread.</summary>
    public void Run(Action<int> fit)
    {
        // Ranks must meet in one order, and a caller's operator may have state. Each fit then uses all the threads.
        bool takeTurns = job.IsSharded || !job.Matrix.IsThreadSafe;
        int atOnce = takeTurns ? 1 : Math.Min(ComputeScope.Threads, count);
        while (ReusesMemory && pools.Count < atOnce)
            pools.Add(new BufferPool());

        claimed = 0;
        finished = 0;
        var work = new Share(this, fit, Environment.CurrentManagedThreadId);
        ThreadTeam.Run(ref work, atOnce);
    }

    /// <summary>Adds a fit's work to the job's.</summary>
    public void CountWork(FitJob part)
    {
        lock (pools)
            job.Work.Add(part.Work);
    }

    private void RunFreeFits(Action<int> fit, BufferPool? pool, bool reports)
    {
        while (true)
        {
            int number = Interlocked.Increment(ref claimed) - 1;
            if (number >= count || job.Deadline.HasPassed())
                return;

            fit(number);
            pool?.Reclaim();
            int done = Interlocked.Increment(ref finished);
            if (reports)
                OnProgress?.Invoke((double)done / count);
        }
    }

    private readonly struct Share(Refits owner, Action<int> fit, int callersThread) : IParallelJob
    {
        public void Run(int part, int parts)
        {
            BufferPool? pool = owner.pools.ElementAtOrDefault(part);
            using var scope = new ComputeScope(
                ComputeScope.Current with
                {
                    Threads = ComputeScope.Threads / parts,
                    Pool = pool,
                }
            );
            owner.RunFreeFits(fit, pool, reports: Environment.CurrentManagedThreadId == callersThread);
        }
    }
}
