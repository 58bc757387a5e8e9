using System.Diagnostics;
using System.Text.Json;

// Ranks wait for each other by spinning, so jobs that run side by side only slow each other down.
[assembly: CollectionBehavior(DisableTestParallelization = true)]

namespace L1Native.Mpi.Tests;

/// <summary>Skipped where Open MPI is missing, except in CI, which must install it.</summary>
public sealed class MpiFactAttribute : FactAttribute
{
    public MpiFactAttribute() => Skip = Launch.SkipReason;
}

/// <inheritdoc cref="MpiFactAttribute"/>
public sealed class MpiTheoryAttribute : TheoryAttribute
{
    public MpiTheoryAttribute() => Skip = Launch.SkipReason;
}

internal sealed record Ending(int Code, string Output, string Error)
{
    /// <summary>Parsing fails if a second rank has printed too.</summary>
    public JsonElement Json =>
        Code == 0
            ? JsonSerializer.Deserialize<JsonElement>(Output)
            : throw new InvalidOperationException($"Exit code {Code}: {Error}");
}

/// <summary>
/// Runs programs in a temporary folder. MPI jobs stay on this machine: their ranks talk through shared memory.
/// </summary>
internal sealed class Launch : IDisposable
{
    /// <summary>The launcher to test, if not the one on the path. CI names Open MPI 5's here in a second run.</summary>
    private static readonly string Launcher = Environment.GetEnvironmentVariable("L1NATIVE_TEST_MPIRUN") ?? "mpirun";

    /// <summary>These flags mean the same to Open MPI 4 and 5.</summary>
    private const string LocalOnly =
        "--host localhost --oversubscribe --bind-to none --mca pml ob1 --mca btl ^tcp,openib,uct,ofi "
        + "--mca mpi_yield_when_idle 1";

    /// <summary>
    /// Version 5 will not start on the loopback interface alone, but on one host it contacts no other.
    /// </summary>
    private static readonly Lazy<string[]> LoopbackOnly = new(() =>
        IsVersion4() ? ["--mca", "oob_tcp_if_include", "lo"] : []
    );

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public static string? SkipReason { get; } =
        Environment.GetEnvironmentVariable("CI") is { Length: > 0 }
        || Environment
            .GetEnvironmentVariable("PATH")!
            .Split(Path.PathSeparator)
            .Any(place => File.Exists(Path.Join(place, "ompi_info")))
            ? null
            : "Open MPI is not installed (apt install openmpi-bin).";

    public static string[] Tool(string line) => [.. Program("L1Native.Cli"), .. line.Split(' ')];

    public static string[] Program(string assembly) =>
        [
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            Path.Join(AppContext.BaseDirectory, assembly + ".dll"),
        ];

    /// <summary>
    /// Each rank first runs <paramref name="prelude"/> in a shell, where $RANK is its number and $$ its process.
    /// </summary>
    public static string[] Mpirun(int ranks, string[] command, string prelude = ":") =>
        [
            Launcher,
            "-np",
            $"{ranks}",
            .. LocalOnly.Split(' '),
            .. LoopbackOnly.Value,
            .. Environment.IsPrivilegedProcess ? (string[])["--allow-run-as-root"] : [],
            "sh",
            "-c",
            $"RANK=$OMPI_COMM_WORLD_RANK; {prelude}; exec \"$@\"",
            "rank",
            .. command,
        ];

    public string PathOf(string name) => Path.Join(folder.FullName, name);

    public void Write(string name, IEnumerable<string> lines) => File.WriteAllLines(PathOf(name), lines);

    /// <summary>A job that hangs is killed, and fails its test.</summary>
    public async Task<Ending> Run(string[] command, params (string Name, string Value)[] variables)
    {
        var start = new ProcessStartInfo(command[0], command[1..])
        {
            WorkingDirectory = folder.FullName,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            Environment = { ["TERM"] = "xterm" },
        };
        foreach ((string name, string value) in variables)
            start.Environment[name] = value;
        using Process process = Process.Start(start)!;
        try
        {
            Task<string> output = process.StandardOutput.ReadToEndAsync();
            Task<string> error = process.StandardError.ReadToEndAsync();
            await process.WaitForExitAsync().WaitAsync(TimeSpan.FromMinutes(2));
            return new(process.ExitCode, await output, await error);
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
    }

    public void Dispose() => folder.Delete(recursive: true);

    private static bool IsVersion4()
    {
        using Process process = Process.Start(
            new ProcessStartInfo(Launcher, "--version") { RedirectStandardOutput = true }
        )!;
        return process.StandardOutput.ReadToEnd().Contains(") 4.", StringComparison.Ordinal);
    }
}
