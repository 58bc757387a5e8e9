using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace L1Native.Kernels;

/// <summary>Work that splits into independent parts.</summary>
internal interface IParallelJob
{
    void Run(int part, int parts);
}

/// <summary>
/// The process's worker threads. A call allocates nothing. Results depend on the number of parts alone: where the team is
/// busy with another solve, or a worker is slow to wake, the caller runs those parts itself.
/// </summary>
internal static unsafe class ThreadTeam
{
    private const int SpinsBeforeSleep = 2000;

    private static readonly List<AutoResetEvent> Wakeups = [];
    private static void* job;
    private static delegate* <void*, int, int, void> invoke;
    private static ComputeScope.Settings settings;
    private static ExceptionDispatchInfo? failure;
    private static int taken,
        partCount,
        unclaimed,
        unfinished,
        sleepers;

    /// <summary>How many parts to cut <paramref name="work"/> into, so that each has at least <paramref name="grain"/>.</summary>
    public static int PartsFor(double work, double grain) =>
        work < 2 * grain ? 1 : (int)Math.Min(ComputeScope.Threads, work / grain);

    /// <summary>A part's share of a range, cut at multiples of <paramref name="multiple"/>.</summary>
    public static (int From, int To) Share(int length, int part, int parts, int multiple = 8)
    {
        long units = ((long)length + multiple - 1) / multiple;
        return (
            (int)Math.Min(length, units * part / parts * multiple),
            (int)Math.Min(length, units * (part + 1) / parts * multiple)
        );
    }

    public static void Run<TJob>(ref TJob work, int parts)
        where TJob : struct, IParallelJob, allows ref struct
    {
        if (parts > 1 && Interlocked.Exchange(ref taken, 1) == 0)
        {
            TJob onStack = work; // The stack does not move, so workers may hold this address.
            RunTogether(Unsafe.AsPointer(ref onStack), &Invoke<TJob>, parts);
            return;
        }

        for (int part = 0; part < parts; part++)
            work.Run(part, parts);
    }

    private static void Invoke<TJob>(void* work, int part, int parts)
        where TJob : struct, IParallelJob, allows ref struct => Unsafe.AsRef<TJob>(work).Run(part, parts);

    private static void RunTogether(void* work, delegate* <void*, int, int, void> run, int parts)
    {
        int helpers = Math.Min(parts, Environment.ProcessorCount) - 1;
        while (Wakeups.Count < helpers)
            StartWorker();
        job = work;
        invoke = run;
        (settings, partCount, unfinished) = (ComputeScope.Current, parts, parts);
        Interlocked.Exchange(ref unclaimed, parts);
        if (Volatile.Read(ref sleepers) > 0)
        {
            for (int i = 0; i < helpers; i++)
                Wakeups[i].Set();
        }

        ClaimParts();
        for (SpinWait wait = default; Volatile.Read(ref unfinished) > 0; )
            wait.SpinOnce(sleep1Threshold: -1);
        ExceptionDispatchInfo? thrown = failure;
        failure = null;
        Volatile.Write(ref taken, 0);
        thrown?.Throw();
    }

    private static void ClaimParts()
    {
        for (int left; (left = Volatile.Read(ref unclaimed)) > 0; )
        {
            if (Interlocked.CompareExchange(ref unclaimed, left - 1, left) != left)
                continue;
            try
            {
                using var scope = new ComputeScope(settings);
                invoke(job, partCount - left, partCount);
            }
            catch (Exception error)
            {
                failure = ExceptionDispatchInfo.Capture(error);
            }

            Interlocked.Decrement(ref unfinished);
        }
    }

    private static void StartWorker()
    {
        var wakeup = new AutoResetEvent(false);
        Wakeups.Add(wakeup);
        new Thread(() => Serve(wakeup)) { IsBackground = true, Name = "L1Native worker" }.UnsafeStart();
    }

    private static void Serve(AutoResetEvent wakeup)
    {
        while (true)
        {
            // Products come in quick succession, and waking a thread costs as much as a small one.
            for (int spin = 0; spin < SpinsBeforeSleep && Volatile.Read(ref unclaimed) == 0; spin++)
                Thread.SpinWait(4);
            if (Volatile.Read(ref unclaimed) == 0)
            {
                Interlocked.Increment(ref sleepers);
                if (Volatile.Read(ref unclaimed) == 0)
                    wakeup.WaitOne();
                Interlocked.Decrement(ref sleepers);
            }

            ClaimParts();
        }
    }
}
