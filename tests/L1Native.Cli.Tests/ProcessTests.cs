using System.Diagnostics;

namespace L1Native.Cli.Tests;

/// <summary>What only a real process shows: its streams, environment and signals.</summary>
public sealed class ProcessTests : CommandTest
{
    [Fact, Trait("Needs", "dotnet")]
    public async Task StandardInputIsDataAndStandardOutputIsOnlyJson()
    {
        using Process process = Start("fit - --lambda 1 --json", ("LC_ALL", "de_DE.UTF-8"));
        await process.StandardInput.WriteAsync(Orthogonal);
        Outcome outcome = await Finish(process);
        Assert.Equal((0, ""), (outcome.Code, outcome.Error));
        Near([2, -0.5, 0], outcome.Json.Numbers("coefficients"));
    }

    [Fact, Trait("Needs", "dotnet")]
    public async Task ABadFontIsRefusedBeforeTheDataIsRead()
    {
        using Process process = Start("fit ~absent.csv --plot ~a.png", (PlotFont.Variable, Diabetes));
        Outcome outcome = await Finish(process);
        Assert.Equal(2, outcome.Code);
        Assert.Contains("not a font", outcome.Error);
    }

    [UnixFact]
    public async Task ASignalKeepsTheBestPointAndTheTrace()
    {
        Succeed("generate --columns 16384 --decibels 80 --out ~p.json");
        using Process process = Start("solve ~p.json --solver hpgncm --time-limit 60 --trace ~t.csv --json");

        // The trace's temporary file fills once the solve is under way.
        while (!process.HasExited && !HasFilledTemporaryFile())
            await Task.Delay(20);
        using (var kill = Process.Start("sh", ["-c", $"kill -TERM {process.Id}"]))
            await kill.WaitForExitAsync();
        Outcome outcome = await Finish(process);
        Assert.Equal((3, "cancelled"), (outcome.Code, outcome.Json.Text("status")));
        Assert.Equal(outcome.Json.Number("objective"), Parse(ReadCsv("t.csv")[^1][3]));
        Assert.Equal(2, Directory.GetFiles(Folder).Length);
    }

    [UnixFact("/dev/full")]
    public void AFullDiskUnderTheTraceDoesNotCostTheResult()
    {
        Succeed("generate --columns 256 --decibels 80 --out ~p.json");
        Outcome outcome = Run(
            "solve ~p.json --solver hpgncm --max-iterations 3000 --trace /dev/full --out ~x.csv --json"
        );
        Assert.Equal((2, 3000, 256), (outcome.Code, outcome.Json.Number("iterations"), ReadCsv("x.csv").Length));
        Assert.Contains("cannot be written", outcome.Error);
    }

    [UnixFact("/dev/full")]
    public void AFullDiskUnderTheModelDoesNotCostTheOtherOutputs()
    {
        Outcome outcome = Run("fit DIABETES --lambda 1 --out /dev/full --predictions ~p.csv --plot ~fit.svg");
        Assert.Equal((2, 443, true), (outcome.Code, ReadCsv("p.csv").Length, File.Exists(PathOf("fit.svg"))));
        Assert.Contains("cannot be written", outcome.Error);
    }

    [Fact]
    public void InputsAreReadWhileASpreadsheetHasThemOpen()
    {
        Write("a.csv", Orthogonal);
        Write("groups.txt", "u\nu\nv\n");
        using var data = new FileStream(PathOf("a.csv"), FileMode.Open, FileAccess.ReadWrite, FileShare.Read);
        using var groups = new FileStream(PathOf("groups.txt"), FileMode.Open, FileAccess.ReadWrite, FileShare.Read);
        Assert.Equal(["u", "u", "v"], Json("fit ~a.csv --groups ~groups.txt --lambda 1").Texts("groups"));
        Succeed("compare ~a.csv --repeat 1 --blas managed --lambda 1");
    }

    [Fact]
    public void OutputsThatDifferInCaseAreRefusedUnlessBothSurvive()
    {
        Write("case", "");
        const string Command = "fit DIABETES --lambda 1 --out ~same.txt --trace ~SAME.txt";
        if (File.Exists(PathOf("CASE")))
        {
            Refuse(Command, "Two outputs");
            return;
        }

        Succeed(Command);
        Assert.Equal(3, Directory.GetFiles(Folder).Length);
    }

    [Fact]
    public void TheNullDeviceTakesAnyNumberOfOutputs()
    {
        string nowhere = OperatingSystem.IsWindows() ? "NUL" : "/dev/null";
        Succeed($"fit DIABETES --lambda 1 --out {nowhere} --trace {nowhere} --predictions ~p.csv");
        Assert.Equal(443, ReadCsv("p.csv").Length);
    }

    [Fact]
    public void TheBarShowsItsShareAndThenErasesItself()
    {
        using var terminal = new StringWriter();
        using (var bar = new ProgressBar(terminal, "Fitting"))
        {
            bar.Report(0.25);
            bar.Draw();
        }

        Assert.Matches(@"\rFitting \[#{5} {15}\] 25%, \d+ s *\r {40,}\r$", terminal.ToString());
    }

    private static async Task<Outcome> Finish(Process process)
    {
        process.StandardInput.Close();
        Task<string> output = process.StandardOutput.ReadToEndAsync();
        Task<string> error = process.StandardError.ReadToEndAsync();
        await process.WaitForExitAsync();
        return new(process.ExitCode, await output, await error);
    }

    private bool HasFilledTemporaryFile() =>
        new DirectoryInfo(Folder).EnumerateFiles("*.tmp").Any(file => file is { Exists: true, Length: > 0 });

    private Process Start(string command, params (string Name, string Value)[] environment)
    {
        var start = new ProcessStartInfo(
            Environment.GetEnvironmentVariable("DOTNET_HOST_PATH") ?? "dotnet",
            [typeof(App).Assembly.Location, .. Split(command)]
        )
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach ((string name, string value) in environment)
            start.Environment[name] = value;
        return Process.Start(start)!;
    }
}

/// <summary>Skipped where a Unix file is absent.</summary>
public sealed class UnixFactAttribute : FactAttribute
{
    public UnixFactAttribute(string file = "/bin/sh") =>
        Skip = !OperatingSystem.IsWindows() && File.Exists(file) ? null : $"There is no {file} here.";
}
