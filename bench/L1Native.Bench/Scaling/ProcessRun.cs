using System.ComponentModel;
using System.Diagnostics;
using System.Text.Json.Nodes;

namespace L1Native.Bench.Scaling;

/// <summary>What another program printed, and what it cost.</summary>
internal sealed record ProcessRun(string Output, double WallSeconds, long PrivateBytes, long DiskBytes)
{
    /// <summary>These keep the ranks of Open MPI 4 on this machine and off the network.</summary>
    private const string LocalOnly =
        "--host localhost --oversubscribe --mca pml ob1 --mca btl self,vader --mca oob_tcp_if_include lo";

    /// <summary>The time between looks at the memory. A shorter peak may be missed.</summary>
    private static readonly TimeSpan SamplingInterval = TimeSpan.FromMilliseconds(20);

    /// <summary>The output, where it is the tool's JSON.</summary>
    public JsonNode Json => field ??= JsonNode.Parse(Output)!;

    /// <summary>The tool's own time for the solve, without starting and loading.</summary>
    public double SolveSeconds => (double)Json["seconds"]!;

    /// <exception cref="BenchmarkException">The command failed, as a fit does when it stops short.</exception>
    public static ProcessRun Of(params string[] command)
    {
        long diskBytesBefore = Linux.DiskBytesRead();
        long start = Stopwatch.GetTimestamp();
        using Process process = Start(command);
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync();

        long peak = 0;
        while (!process.WaitForExit(SamplingInterval))
            peak = Math.Max(peak, Linux.PrivateBytes(process.Id));
        double seconds = Stopwatch.GetElapsedTime(start).TotalSeconds;

        if (process.ExitCode != 0)
            throw new BenchmarkException($"Exit code {process.ExitCode} from: {string.Join(' ', command)}");
        return new(output.Result, seconds, peak, Linux.DiskBytesRead() - diskBytesBefore);
    }

    public static string[] UnderMpi(int ranks, params string[] command)
    {
        string[] asRoot = Environment.IsPrivilegedProcess ? ["--allow-run-as-root"] : [];
        return ["mpirun", "-np", $"{ranks}", .. LocalOnly.Split(' '), .. asRoot, .. command];
    }

    private static Process Start(string[] command)
    {
        var settings = new ProcessStartInfo(command[0], command[1..])
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
        };
        try
        {
            return Process.Start(settings)!;
        }
        catch (Win32Exception error)
        {
            throw new BenchmarkException(error.Message);
        }
    }
}
