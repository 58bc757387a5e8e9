namespace L1Native.Tests.Regression;

public class PenaltyScalesTests
{
    [Fact]
    public void LambdaOfReversesTheL1Scale()
    {
        PenaltyScales scales = Scales(l1Ratio: 0.25);
        Assert.Equal(3, scales.LambdaOf(scales.L1(3)), 1e-12);
    }

    [Fact]
    public void RidgeTakesTheLambdaMaxOfASmallL1Ratio() =>
        Assert.Equal(Scales(l1Ratio: 0.001).LambdaOf(2), Scales(l1Ratio: 0).LambdaOf(2));

    [Fact]
    public void TheWeakestPenaltyIgnoresUnpenalisedColumns()
    {
        PenaltyScales scales = Scales(l1Ratio: 1);
        Assert.Equal(0.5 * scales.L1(3), scales.Weakest(3), 1e-12);
    }

    [Fact]
    public void AHugeLambdaIsCapped()
    {
        PenaltyScales scales = Scales(l1Ratio: 0.5);
        Assert.Equal(1e50, scales.L1(double.MaxValue));
        Assert.Equal(1e50, scales.Ridge(double.MaxValue));
    }

    private static PenaltyScales Scales(double l1Ratio)
    {
        double[] factors = [0, 0.5, 2];
        var table = Table.Random(Loss.Squared, rows: 20, columns: 3, seed: 1);
        var job = FitJob.Create(table.Dense, table.Y, new() { L1Ratio = l1Ratio, PenaltyFactors = factors });
        return new PenaltyScales(Design.Of(job), Response.Of(job, Loss.Squared), l1Ratio);
    }
}
