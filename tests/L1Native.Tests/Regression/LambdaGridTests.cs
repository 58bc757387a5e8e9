using L1Native.Tests.Kernels;

namespace L1Native.Tests.Regression;

public class LambdaGridTests
{
    private const double Top = 8;

    [Fact]
    public void ItFallsGeometricallyToTheMinimumRatio() =>
        Numbers.AssertClose([8, 4, 2, 1], Grid(new() { PathCount = 4, MinRatio = 0.125 }));

    [Fact]
    public void OneLambdaIsTheTop() =>
        Assert.Equal([Top], LambdaGrid.For(new() { PathCount = 1 }, Top, () => new(Top, 0.01)).Planned);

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
        static double Depth(double[] lambdas) => lambdas[^1] / lambdas[0];
        Assert.Equal(1e-4, Depth(Grid(new())), 1e-15);
        Assert.Equal(0.01, Depth(Grid(new() { Weights = threeOfFour })), 1e-15);
    }

    [Fact]
    public void OnlyADefaultRangeHasAReserve()
    {
        static LambdaGrid GridFor(FitOptions options) => LambdaGrid.For(options, Top, () => new(Top, MinRatio: 0.01));
        Numbers.AssertClose([8e-3, 8e-4, 8e-5, 8e-6], GridFor(new() { PathCount = 3 }).Reserve);
        Assert.Empty(GridFor(new() { MinRatio = 0.01 }).Reserve);
        Assert.Empty(GridFor(new() { Lambdas = new[] { 2.0, 1 } }).Reserve);
    }

    [Fact]
    public void ItGoesOnFromTheLambdasOfAnotherGrid()
    {
        var grid = new LambdaGrid([8, 4, 2, 1], Reserve: [0.5]);
        Assert.Same(grid, grid.After([8, 4]));
        Assert.Equal([9, 3, 2, 1], grid.After([9, 3]).Planned);
        Numbers.AssertClose([32, 16, 4, 1], grid.PathAfter([32, 16]));
    }

    private static double[] Grid(FitOptions options)
    {
        var table = Table.Random(Loss.Squared, rows: 4, columns: 4, seed: 1);
        var fitter = Fitter.Create(Design.Of(FitJob.Create(table.Dense, table.Y, options)), Loss.Squared);
        return LambdaGrid.For(options, Top, () => LambdaRange.Of(fitter, fitter.FitNullModel())).Planned;
    }
}
