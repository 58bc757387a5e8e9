using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace L1Native.Mpi;

/// <summary>This process's part in an Open MPI job. Give it as <see cref="FitOptions.Reducer"/>, and use it from one thread at a time.</summary>
public sealed class MpiJob : IReducer
{
    /// <summary>Null where no launcher started this process, which then works alone.</summary>
    private readonly OpenMpi? mpi;
    private bool ended;

    private MpiJob(OpenMpi? mpi) => (this.mpi, Rank, Size) = (mpi, mpi?.Rank ?? 0, mpi?.Size ?? 1);

    /// <inheritdoc/>
    public int Rank { get; }

    /// <inheritdoc/>
    public int Size { get; }

    /// <summary>The number of calls of <see cref="Sum"/> and <see cref="Max"/> so far.</summary>
    public long Reductions { get; private set; }

    /// <summary>The bytes that this process has given to those calls.</summary>
    public long ReducedBytes { get; private set; }

    /// <summary>
    /// Starts MPI, runs <paramref name="work"/>, waits for the other processes and ends MPI, which a process can do only once. Where the
    /// application has started MPI itself, it is left running. Without a launcher such as mpirun, the job is this process alone.
    /// </summary>
    /// <remarks>An exception passes through without that wait, which might never end. The launcher stops the job when this process exits.</remarks>
    /// <exception cref="DllNotFoundException">Open MPI is not installed. The message says what to install.</exception>
    /// <exception cref="InvalidOperationException">MPI has already ended, or another MPI's launcher started the process.</exception>
    public static T Run<T>(Func<MpiJob, T> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        var mpi = new OpenMpi();
        if (mpi.IsFinished)
            throw new InvalidOperationException(
                "MPI has ended in this process, and cannot start again: do all the work in one run."
            );
        bool starts = !mpi.IsStarted && WasLaunched();
        if (starts)
            mpi.Start();
        var job = new MpiJob(mpi.IsStarted ? mpi : null);
        T result = work(job);
        job.ended = true;
        if (starts)
            mpi.Finish();
        return result;
    }

    /// <inheritdoc/>
    public void Sum(Span<double> values)
    {
        Count(values.Length);
        mpi?.Sum(values);
    }

    /// <inheritdoc/>
    public void Max(Span<double> values)
    {
        Count(values.Length);

        // MPI's maximum of doubles depends on their order where one is NaN or -0, so ranks could disagree. That of integers does not.
        Span<long> ordinals = MemoryMarshal.Cast<double, long>(values);
        for (int i = 0; i < values.Length; i++)
            ordinals[i] = double.IsNaN(values[i]) ? long.MaxValue : ReverseNegatives(ordinals[i]);
        mpi?.Max(ordinals);
        foreach (ref long ordinal in ordinals)
            ordinal = ReverseNegatives(ordinal);
    }

    /// <summary>Sends a message to all processes, and returns each one's in order of rank. It suits <c>DataReader.ReadShard</c>.</summary>
    public IReadOnlyList<byte[]> AllGather(byte[] message)
    {
        ArgumentNullException.ThrowIfNull(message);
        RequireRunning();
        long[] lengths = new long[Size];
        lengths[Rank] = message.Length;
        mpi?.Max(lengths);
        byte[][] messages = [.. lengths.Select((length, rank) => rank == Rank ? message : new byte[length])];
        for (int rank = 0; rank < Size; rank++)
            mpi?.Broadcast(messages[rank], rank);
        return messages;
    }

    /// <summary>Ends every process of the job at once, after a failure that the others cannot know of.</summary>
    [DoesNotReturn]
    public void Abort(int exitCode)
    {
        if (!ended)
            mpi?.Abort(exitCode);
        Environment.Exit(exitCode);
    }

    /// <summary>Under another MPI's launcher, every process would take itself for the only one and fit the first shard.</summary>
    private static bool WasLaunched()
    {
        static string? Variable(string name) => Environment.GetEnvironmentVariable(name);
        if ((Variable("OMPI_COMM_WORLD_SIZE") ?? Variable("PMIX_RANK")) is not null)
            return true;
        return (Variable("PMI_SIZE") ?? Variable("SLURM_STEP_NUM_TASKS")) is null or "1"
            ? false
            : throw new InvalidOperationException(
                "Open MPI cannot join the processes of this launcher. Start them with Open MPI's mpirun, or with srun --mpi=pmix."
            );
    }

    /// <summary>Maps the bits of doubles to integers in the same order, and back.</summary>
    private static long ReverseNegatives(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;

    private void Count(int length)
    {
        RequireRunning();
        (Reductions, ReducedBytes) = (Reductions + 1, ReducedBytes + (long)length * sizeof(double));
    }

    private void RequireRunning()
    {
        if (ended)
            throw new InvalidOperationException("The MPI job has ended: use it only inside MpiJob.Run.");
    }
}
