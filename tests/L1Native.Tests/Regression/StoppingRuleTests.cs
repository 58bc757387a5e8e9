namespace L1Native.Tests.Regression;

public class StoppingRuleTests
{
    private const double Best = 1;
    private const double StandardError = 0.5;
    private const double Worse = 2;

    [Fact]
    public void TenClearlyWorseScoresInARowEndTheCurve()
    {
        var rule = StoppingRule.PastMinimum(lambdas: 30);
        Assert.False(rule.IsMet([]));
        Assert.False(rule.IsMet(Curve([Worse, Best, .. Repeat(Worse, 9)])));
        Assert.True(rule.IsMet(Curve([Worse, Best, .. Repeat(Worse, 10)])));
    }

    [Theory]
    [InlineData(Best + StandardError)]
    [InlineData(double.NaN)]
    public void AScoreThatIsNotClearlyWorseRestartsTheCount(double score)
    {
        var rule = StoppingRule.PastMinimum(lambdas: 30);
        Assert.False(rule.IsMet(Curve([Best, .. Repeat(Worse, 9), score, .. Repeat(Worse, 9)])));
    }

    [Fact]
    public void AThirdOfTheGridIsAlwaysScored()
    {
        var rule = StoppingRule.PastMinimum(lambdas: 90);
        Assert.False(rule.IsMet(Curve([Best, .. Repeat(Worse, 28)])));
        Assert.True(rule.IsMet(Curve([Best, .. Repeat(Worse, 29)])));
    }

    [Fact]
    public void AShortGridEndsAtItsLastLambda() =>
        Assert.True(StoppingRule.PastMinimum(lambdas: 2).IsMet(Curve([Worse, Best])));

    [Fact]
    public void ListedLambdasAreAllScored()
    {
        var rule = StoppingRule.AtLastLambda(lambdas: 30);
        Assert.False(rule.IsMet(Curve([Best, .. Repeat(Worse, 28)])));
        Assert.True(rule.IsMet(Curve([Best, .. Repeat(Worse, 29)])));
    }

    private static IEnumerable<double> Repeat(double score, int count) => Enumerable.Repeat(score, count);

    private static List<CrossValidationPoint> Curve(double[] scores) =>
        [.. scores.Select((score, k) => new CrossValidationPoint(1.0 / (k + 1), score, StandardError, Nonzeros: k))];
}
