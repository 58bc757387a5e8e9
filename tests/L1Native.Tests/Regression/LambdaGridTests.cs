using L1Native.Tests.Kernels;

namespace L1Native.Tests.Regression;

public class LambdaGridTests
{
    private const double Top = 8;

    [Fact]
    public void ItFallsGeometricallyToTheMinimumRatio() =>
        Numbers.AssertClose([8, 4, 2, 1], Grid(new() { PathCount = 4, MinRatio = 0.125 }));

    [Fact]
    public void OneLambdaIsTheTop() => Assert.Equal([Top], Grid(new() { PathCount = 1 }));

    [Fact]
    public void GivenLambdasAreKept()
    {
        double[] lambdas = [100, 3, 0];
        Assert.Equal(lambdas, Grid(new() { Lambdas = lambdas }));
    }

    [Fact]
    public void ItEndsSoonerWithFewerWeightedRowsThanColumns()
    {
        double[] threeOfFour = [1, 1, 0, 1];
        Assert.Equal(1e-4 * Top, Grid(new())[^1], 1e-15);
        Assert.Equal(0.01 * Top, Grid(new() { Weights = threeOfFour })[^1], 1e-15);
    }

    private static double[] Grid(FitOptions options)
    {
        var table = Table.Random(Loss.Squared, rows: 4, columns: 4, seed: 1);
        return LambdaGrid.For(FitJob.Create(table.Dense, table.Y, options), Top);
    }
}
