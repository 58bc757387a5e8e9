using System.Diagnostics;
using System.Text.Json.Nodes;

namespace L1Native.Integration.Tests;

/// <summary>
/// Asks MSBuild what each project would reference. Nothing is restored, so the MKL packages need not be reachable.
/// </summary>
public class MklSwitchTests
{
    [Theory]
    [InlineData("src/L1Native.Cli", "linux-x64")]
    [InlineData("bench/L1Native.Bench", "win-x64")]
    public void TheSwitchAddsThePlatformsRuntimeAndMathNetsProvider(string project, string platform) =>
        Assert.Superset(
            new HashSet<string> { $"MKL.NET.{platform}", "MathNet.Numerics.Providers.MKL" },
            MklReferences(project, "-p:UseMkl=true", $"-p:RuntimeIdentifier={platform}")
        );

    [Theory]
    [InlineData("src/L1Native.Cli", "-p:UseMkl=")]
    [InlineData("src/L1Native", "-p:UseMkl=true")]
    public void NothingElseReferencesMkl(string project, string setting) =>
        Assert.Empty(MklReferences(project, setting));

    [Fact]
    public void APlatformWithoutMklIsRefused()
    {
        (int status, string output) = MSBuild(
            "src/L1Native.Cli",
            "-t:CollectPackageReferences",
            "-p:UseMkl=true",
            "-p:RuntimeIdentifier=osx-arm64"
        );
        Assert.NotEqual(0, status);
        Assert.Contains("this build is for osx-arm64", output);
    }

    private static HashSet<string> MklReferences(string project, params string[] settings)
    {
        string output = MSBuild(project, ["-getItem:PackageReference", .. settings]).Output;
        JsonArray references = JsonNode.Parse(output)!["Items"]!["PackageReference"]!.AsArray();
        Assert.NotEmpty(references);
        return [.. references.Select(reference => (string)reference!["Identity"]!).Where(name => name.Contains("MKL"))];
    }

    private static Outcome MSBuild(string project, params string[] arguments)
    {
        string[] command = ["msbuild", Repository.File(project), "-nodeReuse:false", .. arguments];
        var start = new ProcessStartInfo("dotnet", command) { RedirectStandardOutput = true };
        using Process process = Process.Start(start)!;
        string output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output);
    }

    private sealed record Outcome(int Status, string Output);
}
