using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;

namespace L1Native.Kernels;

/// <summary>Work that splits into independent parts.</summary>
internal interface IParallelJob
{
    void Run(int part, int parts);
}

/// <summary>
/// The process's worker threads. A call allocates nothing. Results depend on the number of parts alone: where the team
/// is busy with another solve, or a worker is slow to wake, the caller runs those parts itself.
/// </summary>
internal static unsafe class ThreadTeam
{
    /// <summary>
    /// How often an idle worker looks for work before it sleeps. More burns time, and fewer pays for more wakings.
    /// </summary>
    private const int SpinsBeforeSleep = 2000;

    /// <summary>
    /// The pause between two looks, which keeps idle workers from crowding the counter that they watch.
    /// </summary>
    private const int PausesPerSpin = 4;

    private static readonly List<AutoResetEvent> Wakeups = [];

    // 1 while a caller owns the team, and with it the description of the job below.
    private static int taken;

    private static void* job;
    private static delegate* <void*, int, int, void> invoke;
    private static ComputeScope.Settings settings;
    private static int partCount;

    // The job's progress, which the caller and the workers share.
    private static int unclaimed;
    private static int unfinished;
    private static ExceptionDispatchInfo? failure;

    private static int sleepers;

    /// <summary>
    /// How many parts to cut <paramref name="work"/> into, so that each has at least <paramref name="grain"/>.
    /// </summary>
    public static int PartsFor(double work, double grain) =>
        work < 2 * grain ? 1 : (int)Math.Min(ComputeScope.Threads, work / grain);

    /// <summary>A part's share of a range, cut at multiples of <paramref name="multiple"/>.</summary>
    public static (int From, int To) Share(int length, int part, int parts, int multiple = CacheLine.Doubles)
    {
        long units = ((long)length + multiple - 1) / multiple;
        long from = units * part / parts * multiple;
        long to = units * (part + 1) / parts * multiple;
        return ((int)Math.Min(length, from), (int)Math.Min(length, to));
    }

    /// <summary>Runs every part of a job, and returns when all are done. It throws what any part threw.</summary>
    public static void Run<TJob>(ref TJob work, int parts)
        where TJob : struct, IParallelJob, allows ref struct
    {
        if (parts > 1 && TryTakeTeam())
        {
            TJob onStack = work; // The stack does not move, so workers may hold this address.
            RunTogether(Unsafe.AsPointer(ref onStack), &Invoke<TJob>, parts);
            return;
        }

        for (int part = 0; part < parts; part++)
            work.Run(part, parts);
    }

    private static bool TryTakeTeam() => Interlocked.Exchange(ref taken, 1) == 0;

    private static void Invoke<TJob>(void* work, int part, int parts)
        where TJob : struct, IParallelJob, allows ref struct => Unsafe.AsRef<TJob>(work).Run(part, parts);

    private static void RunTogether(void* work, delegate* <void*, int, int, void> run, int parts)
    {
        int helpers = Math.Min(parts, Environment.ProcessorCount) - 1;
        while (Wakeups.Count < helpers)
            StartWorker();

        Publish(work, run, parts);
        WakeSleepers(helpers);
        ClaimParts();
        WaitForParts();

        ExceptionDispatchInfo? thrown = failure;
        failure = null;
        Volatile.Write(ref taken, 0);
        thrown?.Throw();
    }

    private static void Publish(void* work, delegate* <void*, int, int, void> run, int parts)
    {
        job = work;
        invoke = run;
        settings = ComputeScope.Current;
        partCount = parts;
        unfinished = parts;

        // This comes last, and is a fence, so a worker that sees a part to claim sees the whole job.
        Interlocked.Exchange(ref unclaimed, parts);
    }

    private static void WakeSleepers(int helpers)
    {
        if (Volatile.Read(ref sleepers) == 0)
            return;
        for (int i = 0; i < helpers; i++)
            Wakeups[i].Set();
    }

    /// <summary>Runs parts on this thread until none is left to claim.</summary>
    private static void ClaimParts()
    {
        while (true)
        {
            int left = Volatile.Read(ref unclaimed);
            if (left == 0)
                return;

            bool claimed = Interlocked.CompareExchange(ref unclaimed, left - 1, left) == left;
            if (claimed)
                RunPart(partCount - left);
        }
    }

    private static void RunPart(int part)
    {
        try
        {
            using var scope = new ComputeScope(settings);
            invoke(job, part, partCount);
        }
        catch (Exception error)
        {
            failure = ExceptionDispatchInfo.Capture(error);
        }

        Interlocked.Decrement(ref unfinished);
    }

    private static void WaitForParts()
    {
        SpinWait wait = default;
        while (Volatile.Read(ref unfinished) > 0)
            wait.SpinOnce(sleep1Threshold: -1);
    }

    private static void StartWorker()
    {
        var wakeup = new AutoResetEvent(false);
        Wakeups.Add(wakeup);
        new Thread(() => Serve(wakeup)) { IsBackground = true, Name = "L1Native worker" }.UnsafeStart();
    }

    /// <summary>
    /// A worker's life. It spins before it sleeps, since products come in quick succession and waking a thread costs as
    /// much as a small one.
    /// </summary>
    private static void Serve(AutoResetEvent wakeup)
    {
        while (true)
        {
            for (int spin = 0; spin < SpinsBeforeSleep && Volatile.Read(ref unclaimed) == 0; spin++)
                Thread.SpinWait(PausesPerSpin);
            if (Volatile.Read(ref unclaimed) == 0)
                Sleep(wakeup);
            ClaimParts();
        }
    }

    private static void Sleep(AutoResetEvent wakeup)
    {
        Interlocked.Increment(ref sleepers);

        // A job published before this worker was counted sends no signal, so look once more.
        if (Volatile.Read(ref unclaimed) == 0)
            wakeup.WaitOne();
        Interlocked.Decrement(ref sleepers);
    }
}
