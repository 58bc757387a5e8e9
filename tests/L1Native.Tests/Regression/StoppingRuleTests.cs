namespace L1Native.Tests.Regression;

public class StoppingRuleTests
{
    private const double Best = 1;
    private const double StandardError = 0.5;
    private const double Worse = 2;
    private const double Cheap = 1e3;
    private const double Dear = 1e10;

    [Fact]
    public void TenClearlyWorseScoresInARowEndADearCurve()
    {
        StoppingRule rule = Rule(30, Dear);
        Assert.Equal(CurveEnd.NotYet, rule.Judge([]));
        Assert.Equal(CurveEnd.NotYet, rule.Judge(Curve([Worse, Best, .. Repeat(Worse, 9)])));
        Assert.Equal(CurveEnd.PastMinimum, rule.Judge(Curve([Worse, Best, .. Repeat(Worse, 10)])));
    }

    [Fact]
    public void ACheapCurveIsScoredToItsEnd()
    {
        Assert.Equal(CurveEnd.NotYet, Rule(30, Cheap).Judge(Curve([Best, .. Repeat(Worse, 28)])));
        Assert.Equal(CurveEnd.Complete, Rule(30, Cheap).Judge(Curve([Best, .. Repeat(Worse, 29)])));
    }

    [Theory]
    [InlineData(Best + StandardError)]
    [InlineData(double.NaN)]
    public void AScoreThatIsNotClearlyWorseRestartsTheCount(double score) =>
        Assert.Equal(
            CurveEnd.NotYet,
            Rule(30, Dear).Judge(Curve([Best, .. Repeat(Worse, 9), score, .. Repeat(Worse, 9)]))
        );

    [Theory]
    [InlineData(5000, true)]
    [InlineData(50, false)]
    public void ASteadyRiseWithinTheErrorEndsADearCurveOfLargeModelsAlone(double nonzeros, bool ends)
    {
        List<CrossValidationPoint> rising = Curve([.. Enumerable.Range(0, 11).Select(k => Best + 0.01 * k)])
            .ConvertAll(point => point with { Nonzeros = nonzeros });

        Assert.Equal(ends ? CurveEnd.PastMinimum : CurveEnd.NotYet, Rule(30, Dear).Judge(rising));
        Assert.Equal(CurveEnd.NotYet, Rule(30, Cheap).Judge(rising));
        Assert.Equal(CurveEnd.NotYet, Rule(30, Dear).Judge([.. rising, rising[^2]]));
    }

    [Fact]
    public void FiveWorseScoresEndACurveWhoseBestModelIsLarge()
    {
        List<CrossValidationPoint> curve = Curve([.. Repeat(Worse, 9), Best, .. Repeat(Worse, 5)])
            .ConvertAll(point => point with { Nonzeros = 5000 });

        Assert.Equal(CurveEnd.NotYet, Rule(30, Dear).Judge(curve[..^1]));
        Assert.Equal(CurveEnd.PastMinimum, Rule(30, Dear).Judge(curve));
    }

    [Theory]
    [InlineData(38)]
    [InlineData(44)]
    public void TheEndOfAParabolaIsForeseen(int lowest)
    {
        double[] lambdas = [.. Enumerable.Range(0, 90).Select(k => Math.Pow(0.9, k))];
        var rule = new StoppingRule(new LambdaGrid(lambdas, []), Dear, leastScore: 0);
        List<CrossValidationPoint> curve =
        [
            .. lambdas.Select((lambda, k) => new CrossValidationPoint(lambda, Math.Pow(k - lowest, 2), 0.1, k + 1)),
        ];

        int end = Enumerable.Range(1, 90).First(count => rule.Judge(curve[..count]) != CurveEnd.NotYet);

        Assert.InRange(32 + rule.LikelyRemaining(curve[..32]), end, end + 2);
    }

    [Fact]
    public void EmptyModelsHaveNotOverfitted()
    {
        List<CrossValidationPoint> empty = Curve([Best, .. Repeat(Worse, 20)])
            .ConvertAll(point => point with { Nonzeros = 0 });
        Assert.Equal(CurveEnd.NotYet, Rule(30, Dear).Judge(empty));
    }

    [Fact]
    public void AThirdOfTheGridIsAlwaysScored()
    {
        Assert.Equal(CurveEnd.NotYet, Rule(90, Dear).Judge(Curve([Best, .. Repeat(Worse, 28)])));
        Assert.Equal(CurveEnd.PastMinimum, Rule(90, Dear).Judge(Curve([Best, .. Repeat(Worse, 29)])));
    }

    [Fact]
    public void AShortGridEndsAtItsLastLambda() =>
        Assert.Equal(CurveEnd.Complete, Rule(2, Dear).Judge(Curve([Worse, Best])));

    [Fact]
    public void ListedLambdasAreAllScored()
    {
        var rule = new StoppingRule(new(new double[30], []), Dear, leastScore: 0) { ScoresAll = true };
        Assert.Equal(CurveEnd.NotYet, rule.Judge(Curve([Best, .. Repeat(Worse, 28)])));
        Assert.Equal(CurveEnd.Complete, rule.Judge(Curve([Best, .. Repeat(Worse, 29)])));
    }

    [Fact]
    public void TheReserveIsUsedOnlyWhileTheScoreFalls()
    {
        StoppingRule rule = Rule(3, Cheap, reserve: 2);
        Assert.Equal(CurveEnd.NotYet, rule.Judge(Curve([4, 3, 2])));
        Assert.Equal(CurveEnd.Complete, rule.Judge(Curve([4, 3, 2, 2 - 1e-6])));
        Assert.Equal(CurveEnd.Complete, rule.Judge(Curve([4, 3, 2, 2.5])));
        Assert.Equal(CurveEnd.StillFalling, rule.Judge(Curve([5, 4, 3, 2, 1])));
    }

    private static StoppingRule Rule(int lambdas, double cost, int reserve = 0) =>
        new(new LambdaGrid(new double[lambdas], new double[reserve]), cost, leastScore: 0);

    private static IEnumerable<double> Repeat(double score, int count) => Enumerable.Repeat(score, count);

    private static List<CrossValidationPoint> Curve(double[] scores) =>
        [.. scores.Select((score, k) => new CrossValidationPoint(1.0 / (k + 1), score, StandardError, Nonzeros: k))];
}
