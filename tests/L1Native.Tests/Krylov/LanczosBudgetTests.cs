namespace L1Native.Tests.Krylov;

public class LanczosBudgetTests
{
    private const int Order = 1000;
    private const double Epsilon = 0.01;
    private const double Sigma = 0.1;
    private const double RitzValue = 2;

    [Fact]
    public void AGivenNormBoundSetsTheSteps() =>
        Assert.Equal(Bound(constant: 2.75, norm: 9), CountSteps(normBound: 9, shortens: false));

    [Fact]
    public void AMissingNormBoundIsTwiceTheLargestRitzValue() =>
        Assert.Equal(Bound(constant: 25, norm: 2 * RitzValue), CountSteps(normBound: null, shortens: false));

    [Fact]
    public void AWideGapEndsItAtTheFirstLookAfterEnoughSteps()
    {
        double enough = Bound(constant: 2.75, norm: 9, error: RitzValue + Epsilon);
        Assert.InRange(CountSteps(normBound: 9, shortens: true), enough, 1.25 * enough);
    }

    private static double Bound(double constant, double norm, double error = Epsilon / 2) =>
        1 + Math.Ceiling(Math.Log(constant * Order / (Sigma * Sigma)) / 2 * Math.Sqrt(norm / (2 * error)));

    private static int CountSteps(double? normBound, bool shortens)
    {
        var budget = new LanczosBudget(Order, Epsilon, Sigma, normBound);
        var projection = new Tridiagonal();
        while (budget.AllowsStep(projection))
        {
            projection.Append(RitzValue, 0);
            budget.EstimateNormIfDue(projection);
            if (shortens)
                budget.ShortenIfPossible(projection);
        }

        return projection.Size;
    }
}
