using System.Text.Json;
using L1Native.Mpi;

namespace L1Native.Cli;

/// <summary>Runs a command line as one rank of an MPI job, in which rank 0 prints and saves and any failure ends every rank.</summary>
internal sealed class Cluster(MpiJob job)
{
    public const string Switch = "--mpi";

    /// <summary>Most failures reach every rank, so the others give rank 0 this long to report it and end the job.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(2);

    public IReducer Reducer => job;

    public Func<byte[], IReadOnlyList<byte[]>> AllGather => job.AllGather;

    /// <summary>Returns the command's exit code. A failure does not return, unless this process is alone.</summary>
    public static int Run(Session session, Func<int> command, Func<Exception, int> report)
    {
        // mpirun makes standard output a terminal, to which .NET would send escape codes ahead of the JSON.
        Environment.SetEnvironmentVariable("TERM", "dumb");
        try
        {
            return MpiJob.Run(job => new Cluster(job).Run(command, report, session));
        }
        catch (InvalidOperationException error)
        {
            throw new ArgumentException(error.Message, error);
        }
    }

    /// <summary>Every rank's value, in order of rank.</summary>
    public T[] Gather<T>(T own) =>
        [
            .. job.AllGather(JsonSerializer.SerializeToUtf8Bytes(own))
                .Select(bytes => JsonSerializer.Deserialize<T>(bytes)!),
        ];

    /// <summary>By default, the processors that this rank may run on, divided among the ranks that share them.</summary>
    public int Threads(int? asked)
    {
        const string Status = "/proc/self/status";
        string place =
            Environment.MachineName
            + (
                File.Exists(Status)
                    ? File.ReadLines(Status)
                        .FirstOrDefault(line => line.StartsWith("Cpus_allowed:", StringComparison.Ordinal))
                    : ""
            );
        int sharing = Gather(place).Count(other => other == place);
        return asked ?? Math.Max(1, Environment.ProcessorCount / sharing);
    }

    public void WriteJson(Utf8JsonWriter json) => json.Object("mpi", () =>
        {
            json.WriteNumber("ranks", job.Size);
            json.WriteNumber("reductions", job.Reductions);
            json.WriteNumber("bytes", job.ReducedBytes);
        });

    private int Run(Func<int> command, Func<Exception, int> report, Session session)
    {
        (session.Cluster, session.IsPrimary) = (this, job.Rank == 0);
        try
        {
            // The launcher kills a job once any rank fails, so none leaves until rank 0 has printed and saved.
            return Gather(command())[0];
        }
        catch (Exception error)
        {
            if (job.Rank > 0)
                Thread.Sleep(Grace);
            session.IsPrimary = true;
            if (job.Rank > 0)
                session.Error.WriteLine($"l1native: rank {job.Rank} failed on {Environment.MachineName}.");
            int code = report(error);
            if (job.Size == 1)
                return code;

            // mpirun stops the rest when one rank exits, and after an abort it adds errors of its own. Other launchers need the abort.
            if (Environment.GetEnvironmentVariable("OMPI_COMM_WORLD_SIZE") is null)
                job.Abort(code);
            Environment.Exit(code);
            return code;
        }
    }
}
