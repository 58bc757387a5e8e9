namespace L1Native.IO.Tests;

public sealed class BaselineTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(20, 1, 1200, false)]
    [InlineData(20, 1, 1300, true)]
    [InlineData(20, 20, 1040, false)]
    [InlineData(20, 20, 1100, true)]
    [InlineData(20, 20, 500, false)]
    [InlineData(2, 2, 1200, false)]
    [InlineData(2, 2, 1300, true)]
    public void OneProblemMayDriftFurtherThanMany(int problems, int changed, long cost, bool fails)
    {
        PerformanceBaseline before = Costing([.. Enumerable.Repeat(1000L, problems)]);
        PerformanceBaseline now = Costing([.. Enumerable.Range(0, problems).Select(k => k < changed ? cost : 1000)]);
        Assert.Equal(fails, now.Against(before).Any(change => change.IsRegression));
    }

    [Fact]
    public void ASavedBaselineHoldsTheSameSolveAndCatchesAWorseOne()
    {
        Problem problem = Problem.Generate(256, 6, 20, seed: 1, nu: 1, lambdaRatio: 0.1);
        PerformanceBaseline Measure(SolverOptions options)
        {
            var baseline = new PerformanceBaseline();
            baseline.Add("mine", L1Solver.Minimize(problem, options));
            return baseline;
        }

        Measure(new()).Save(new OutputFile(folder["b.json"]));
        PerformanceBaseline saved = PerformanceBaseline.Load(folder["b.json"]);
        Assert.Empty(Measure(new()).Against(saved));

        PerformanceBaseline stopped = Measure(new() { MaxIterations = 1 });
        IEnumerable<BaselineChange> regressions = stopped.Against(saved).TakeWhile(change => change.IsRegression);
        Assert.Equal(["status", "objective"], regressions.Select(change => change.Figure));
        Assert.Throws<InvalidOperationException>(() => stopped.Save(new OutputFile(folder["b.json"])));
        Assert.Empty(PerformanceBaseline.Load(folder["b.json"]).Against(saved));
    }

    [Theory]
    [InlineData("\"version\": 1", "\"version\": 2", "newer L1Native")]
    [InlineData("\"gradients\": 7", "\"gradients\": -7", "'baseline[0].gradients' must be a whole number")]
    [InlineData("\"gradients\": 7", "\"gradient\": 7", "'baseline[0].gradients' is missing")]
    [InlineData("\"p1\"", "\"p0\"", "two problems named 'p0'")]
    public void ADamagedBaselineIsRefused(string from, string to, string words) =>
        Refused(() => PerformanceBaseline.Load(folder.Write("b.json", Spell([7, 8]).Replace(from, to))), words);

    private static string Spell(long[] gradients)
    {
        IEnumerable<string> problems = gradients.Select(
            (count, k) =>
                $$"""
                    {"name": "p{{k}}", "objective": 1, "gradients": {{count}}, "hessianVectors": 0, "operatorProducts": 0,
                     "passes": 0, "oracleCalls": 0, "factorizations": 0, "sweeps": 0, "bytes": 0}
                    """
        );
        return $$"""{"version": 1, "baseline": [{{string.Join(',', problems)}}]}""";
    }

    private PerformanceBaseline Costing(long[] gradients) =>
        PerformanceBaseline.Load(folder.Write("b.json", Spell(gradients)));
}
