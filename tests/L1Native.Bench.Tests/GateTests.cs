using L1Native.Bench.Gating;

namespace L1Native.Bench.Tests;

public sealed class GateTests : IDisposable
{
    private static readonly Workload Solver = Workloads.OnOperator("sparse", Method.Auto);

    private readonly string path = Path.GetTempFileName();

    public GateTests() => Assert.Equal(0, Gate.Renew(path, [Solver], TextWriter.Null));

    public void Dispose() => File.Delete(path);

    [Fact]
    public void PassesOnTheSameSolver() => Assert.Equal((0, "The gate passes on 1 workloads."), Check(Solver));

    [Fact]
    public void FailsOnMoreWork() =>
        AssertRegressed("gradients", Solver.With(options => options with { Method = Method.Hpgncm }));

    [Fact]
    public void FailsOnAnAllocationInEveryStep()
    {
        var litter = new List<byte[]>();
        AssertRegressed(
            "bytes",
            Solver.With(options => options with { OnIteration = _ => litter.Add(new byte[1 << 20]) })
        );
    }

    [Fact]
    public void FailsWhenLessWorkGivesAWorseAnswer() =>
        AssertRegressed("objective", Solver.With(options => options with { Tolerance = 10 }));

    [Fact]
    public void FailsWhenTheSolverStopsShort() =>
        AssertRegressed("status", Solver.With(options => options with { MaxIterations = 1 }));

    [Fact]
    public void FailsWhenAWorkloadIsDroppedOrNew()
    {
        AssertRegressed("problem | present | missing");
        Assert.Contains(
            "| REGRESSED | new | problem | missing | present |",
            Check(Solver, Solver with { Name = "new" }).Output
        );
    }

    [Fact]
    public void KeepsTheBaselineWhenARenewalFails()
    {
        string before = File.ReadAllText(path);
        Assert.Equal(
            1,
            Gate.Renew(path, [Solver.With(options => options with { MaxIterations = 1 })], TextWriter.Null)
        );
        Assert.Equal(before, File.ReadAllText(path));
    }

    [Fact]
    public void NamesTheFaultInADamagedBaseline()
    {
        File.WriteAllText(path, File.ReadAllText(path).Replace("sweeps", "swept"));
        (int code, string output) = Check(Solver);
        Assert.Equal(2, code);
        Assert.Contains("'baseline[0].sweeps' is missing", output);
    }

    private void AssertRegressed(string figure, params Workload[] workloads)
    {
        (int code, string output) = Check(workloads);
        Assert.Equal(1, code);
        Assert.Contains($"| REGRESSED | {Solver.Name} | {figure} |", output);
    }

    private (int Code, string Output) Check(params Workload[] workloads)
    {
        using var output = new StringWriter();
        return (Gate.Check(path, workloads, output), output.ToString().Trim());
    }
}
