using System.Diagnostics.CodeAnalysis;
using System.Runtime.InteropServices;

namespace L1Native.Mpi;

/// <summary>
/// This process's part in an Open MPI job. Give it as <see cref="FitOptions.Reducer"/>, and use it from one thread at a
/// time.
/// </summary>
public sealed class MpiJob : IReducer
{
    /// <summary>Null where no launcher started this process, which then works alone.</summary>
    private readonly OpenMpi? mpi;
    private bool ended;

    private MpiJob(OpenMpi? mpi)
    {
        this.mpi = mpi;
        Rank = mpi?.Rank ?? 0;
        Size = mpi?.Size ?? 1;
    }

    /// <inheritdoc/>
    public int Rank { get; }

    /// <inheritdoc/>
    public int Size { get; }

    /// <summary>The number of calls of <see cref="Sum"/> and <see cref="Max"/> so far.</summary>
    public long Reductions { get; private set; }

    /// <summary>The bytes that this process has given to those calls.</summary>
    public long ReducedBytes { get; private set; }

    /// <summary>
    /// Starts MPI, runs <paramref name="work"/>, waits for the other processes and ends MPI, which a process can do
    /// only once. Where the application has started MPI itself, it is left running. Without a launcher such as mpirun,
    /// the job is this process alone.
    /// </summary>
    /// <remarks>
    /// An exception passes through without that wait, which might never end. The launcher stops the job when this
    /// process exits.
    /// </remarks>
    /// <exception cref="DllNotFoundException">Open MPI is not installed. The message says what to install.</exception>
    /// <exception cref="InvalidOperationException">
    /// MPI has already ended, or the library does not see all the processes that the launcher started.
    /// </exception>
    public static T Run<T>(Func<MpiJob, T> work)
    {
        ArgumentNullException.ThrowIfNull(work);
        var mpi = new OpenMpi();
        if (mpi.IsFinished)
        {
            throw new InvalidOperationException(
                "MPI has ended in this process, and cannot start again: do all the work in one run."
            );
        }

        bool ownsMpi = !mpi.IsStarted && Launcher.StartedThisProcess();
        if (ownsMpi)
            mpi.Start();

        var job = new MpiJob(mpi.IsStarted ? mpi : null);
        Launcher.RequireWorldSize(job.Size, mpi.Path);
        T result = work(job);
        job.ended = true;

        if (ownsMpi)
            mpi.Finish();
        return result;
    }

    /// <inheritdoc/>
    public void Sum(Span<double> values)
    {
        BeginReduction(values.Length);
        mpi?.Sum(values);
    }

    /// <inheritdoc/>
    public void Max(Span<double> values)
    {
        BeginReduction(values.Length);

        // MPI's maximum of doubles depends on their order where one is NaN or -0, so ranks could disagree.
        // That of integers does not, so the values are turned into integers in place, and back.
        Span<long> ordinals = MemoryMarshal.Cast<double, long>(values);
        for (int i = 0; i < values.Length; i++)
            ordinals[i] = ToOrdinal(values[i]);
        mpi?.Max(ordinals);
        for (int i = 0; i < values.Length; i++)
            values[i] = FromOrdinal(ordinals[i]);
    }

    /// <summary>
    /// Sends a message to all processes, and returns each one's in order of rank. It suits <c>DataReader.ReadShard</c>.
    /// </summary>
    public IReadOnlyList<byte[]> AllGather(byte[] message)
    {
        ArgumentNullException.ThrowIfNull(message);
        RequireRunning();
        long[] lengths = GatherLengths(message.Length);
        byte[][] messages = new byte[Size][];
        for (int rank = 0; rank < Size; rank++)
        {
            messages[rank] = rank == Rank ? message : new byte[lengths[rank]];
            mpi?.Broadcast(messages[rank], root: rank);
        }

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

    /// <summary>An integer in the same order as the double. NaN is the greatest, so that it spreads.</summary>
    private static long ToOrdinal(double value) =>
        double.IsNaN(value) ? long.MaxValue : ReverseNegatives(BitConverter.DoubleToInt64Bits(value));

    private static double FromOrdinal(long ordinal) => BitConverter.Int64BitsToDouble(ReverseNegatives(ordinal));

    /// <summary>The bits of a negative double rise as it falls. Flipping all but the sign turns that round.</summary>
    private static long ReverseNegatives(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;

    /// <summary>Each rank fills in only its own length, so the maximum has them all.</summary>
    private long[] GatherLengths(int ownLength)
    {
        long[] lengths = new long[Size];
        lengths[Rank] = ownLength;
        mpi?.Max(lengths);
        return lengths;
    }

    private void BeginReduction(int length)
    {
        RequireRunning();
        Reductions++;
        ReducedBytes += (long)length * sizeof(double);
    }

    private void RequireRunning()
    {
        if (ended)
            throw new InvalidOperationException("The MPI job has ended: use it only inside MpiJob.Run.");
    }
}
