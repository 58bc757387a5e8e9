namespace L1Native.Tests.Solvers.Auto;

/// <summary>The small rules that steer the automatic solver's engines.</summary>
public class ScheduleTests
{
    [Theory]
    [InlineData(0.5, 4, "Restart")]
    [InlineData(1.0, 16, "Restart")]
    [InlineData(3.0, 4, "Diverging")]
    public void ARunEndsWhenItsMovesShrinkStagnateOrGrow(double rate, int expectedSteps, string expected)
    {
        var rule = new RestartRule();
        RestartVerdict verdict = RestartVerdict.Continue;
        int steps = 0;
        while (verdict == RestartVerdict.Continue && steps < 100)
        {
            verdict = rule.Judge(Math.Pow(rate, steps), allIterations: 0);
            steps++;
        }

        Assert.Equal((expectedSteps, expected), (steps, verdict.ToString()));
    }

    [Fact]
    public void AModelIsSolvedOnlyAsFarAsItsOwnErrorAndOnlyWithAGain()
    {
        var progress = new ModelProgress(firstResidual: 1, tolerance: 1e-6, firstIteration: 0);
        Assert.False(progress.ShouldStop(new(Residual: 0.2, Error: 0.1, Gain: 1), iterations: 10));
        Assert.False(progress.ShouldStop(new(Residual: 0.05, Error: 0.1, Gain: -1), iterations: 20));
        Assert.True(progress.ShouldStop(new(Residual: 0.05, Error: 0.1, Gain: 1), iterations: 30));
        Assert.True(progress.ShouldStop(new(Residual: 0.05, Error: 0, Gain: -1), iterations: 100_000));
    }

    [Theory]
    [InlineData(1, 1.0)]
    [InlineData(3, 0.5)]
    [InlineData(100, 1.0 / 64)]
    public void TheLineSearchTakesTheLongestHalvingThatGains(double curvature, double expected) =>
        Assert.Equal(expected, LineSearch.Backtrack(new Parabola(Predicted: 1, curvature))?.Step);

    [Fact]
    public void TheLineSearchRefusesAnAscentAndTrustsAGoodBound()
    {
        Assert.Null(LineSearch.Backtrack(new Parabola(Predicted: -1, Curvature: 1)));
        Assert.Null(LineSearch.Backtrack(new Parabola(Predicted: 1, Curvature: double.NaN)));
        Assert.Equal(new Proposal(1, 0.4, 1), LineSearch.Backtrack(new Parabola(1, double.NaN, Assured: 0.4)));
    }

    private readonly record struct Parabola(
        double Predicted,
        double Curvature,
        double Assured = double.NegativeInfinity
    ) : ILine
    {
        public double Gain(double step) => step * Predicted - step * step * Curvature / 2;
    }
}
