namespace L1Native.Tests.Regression;

public class DefaultToleranceTests
{
    private static readonly DefaultTolerance Rule = new(spread: 1);

    [Fact]
    public void WithoutAPenaltyItFollowsTheSpread() =>
        AssertNear(5e-10, new DefaultTolerance(spread: 5).At(new Point(), weakestPenalty: 0));

    [Fact]
    public void UnderAStrongPenaltyItFollowsTheObjectiveAndTheCurvature() =>
        AssertNear(6e-5, Rule.At(new Point(Objective: 9, Curvature: 4), weakestPenalty: 1));

    [Fact]
    public void ItStaysWellUnderAWeakPenalty() => AssertNear(1e-9, Rule.At(new Point(), weakestPenalty: 1e-6));

    [Fact]
    public void AnObjectiveThatIsNaNLeavesThePenaltyToDecide() =>
        AssertNear(1e-3, Rule.At(new Point(Objective: double.NaN), weakestPenalty: 1));

    [Theory]
    [InlineData(1, 1e-9)]
    [InlineData(1e-7, 1e-10)]
    [InlineData(1e-20, 1e-12)]
    public void AnExactFitStopsAboveRounding(double weakestPenalty, double expected)
    {
        var rule = new DefaultTolerance(spread: 1000);
        AssertNear(expected, rule.At(new Point(Objective: 0), weakestPenalty));
    }

    private static void AssertNear(double expected, double actual) => Assert.Equal(1, actual / expected, 1e-12);

    private sealed record Point(double Objective = 1, double Curvature = 1) : DefaultTolerance.IPoint
    {
        public double MeanCurvature() => Curvature;

        public double ExcessObjective() => Objective;
    }
}
