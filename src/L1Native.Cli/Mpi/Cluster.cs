using System.Text.Json;
using L1Native.Mpi;

namespace L1Native.Cli;

/// <summary>
/// Runs a command line as one rank of an MPI job, in which rank 0 prints and saves and any failure ends every rank.
/// </summary>
internal sealed class Cluster(MpiJob job)
{
    public const string Switch = "--mpi";

    private const string ProcessStatusFile = "/proc/self/status";

    /// <summary>
    /// Most failures reach every rank, so the others give rank 0 this long to report and end the job.
    /// </summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    public IReducer Reducer => job;

    public Func<byte[], IReadOnlyList<byte[]>> AllGather => job.AllGather;

    private static bool IsUnderMpirun => Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is not null;

    /// <summary>Returns the command's exit code. A failure does not return, unless this process is alone.</summary>
    /// <param name="session">The session, which learns its rank here.</param>
    /// <param name="command">Runs the command, and returns its exit code.</param>
    /// <param name="report">Tells the user of a failure, and returns its exit code.</param>
    public static int Run(Session session, Func<int> command, Func<Exception, int> report)
    {
        // mpirun makes standard output a terminal, to which .NET would send escape codes ahead of the JSON.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        try
        {
            return MpiJob.Run(job => new Cluster(job).RunAsRank(session, command, report));
        }
        catch (InvalidOperationException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }

    /// <summary>Every rank's value, in order of rank. Every rank must call it.</summary>
    public T[] Gather<T>(T own)
    {
        IReadOnlyList<byte[]> messages = job.AllGather(JsonSerializer.SerializeToUtf8Bytes(own));
        return [.. messages.Select(bytes => JsonSerializer.Deserialize<T>(bytes)!)];
    }

    /// <summary>
    /// By default, the processors that this rank may run on, divided among the ranks that share them.
    /// </summary>
    public int Threads(int? asked)
    {
        string place = Environment.MachineName + AllowedProcessors();
        int ranksSharing = Gather(place).Count(other => other == place);
        return asked ?? Math.Max(1, Environment.ProcessorCount / ranksSharing);
    }

    public void WriteJson(Utf8JsonWriter json)
    {
        json.WriteStartObject("mpi");
        json.WriteNumber("ranks", job.Size);
        json.WriteNumber("reductions", job.Reductions);
        json.WriteNumber("bytes", job.ReducedBytes);
        json.WriteEndObject();
    }

    /// <summary>Linux's mask of the processors that this process may use. Null on other systems.</summary>
    private static string? AllowedProcessors()
    {
        if (!File.Exists(ProcessStatusFile))
            return null;

        IEnumerable<string> status = File.ReadLines(ProcessStatusFile);
        return status.FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal));
    }

    private int RunAsRank(Session session, Func<int> command, Func<Exception, int> report)
    {
        session.Cluster = this;
        session.IsPrimary = job.Rank == 0;
        try
        {
            int code = command();

            // The launcher kills a job once any rank fails, so none leaves until rank 0 has printed and saved.
            return Gather(code)[0];
        }
        catch (Exception error)
        {
            if (job.Rank > 0)
                TakeOverReporting(session);

            int code = report(error);
            if (job.Size > 1)
                EndEveryRank(code);
            return code;
        }
    }

    /// <summary>If rank 0 has not ended the job after the grace, the failure is this rank's to report.</summary>
    private void TakeOverReporting(Session session)
    {
        Thread.Sleep(Grace);
        session.IsPrimary = true;
        session.Error.WriteLine($"l1native: rank {job.Rank} failed on {Environment.MachineName}.");
    }

    private void EndEveryRank(int code)
    {
        // mpirun stops the rest when one rank exits, and after an abort it adds errors of its own.
        // Other launchers need the abort.
        if (!IsUnderMpirun)
            job.Abort(code);
        Environment.Exit(code);
    }
}
