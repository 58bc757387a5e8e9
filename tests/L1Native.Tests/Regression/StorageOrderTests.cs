using L1Native.Tests.Operators;

namespace L1Native.Tests.Regression;

/// <summary>Dense data stored by rows gives the same answers as by columns, in few more passes.</summary>
public class StorageOrderTests
{
    private const double MostPassesRatio = 1.5;

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AFitByRowsTakesFewMorePasses(bool logistic)
    {
        Loss loss = logistic ? Loss.Logistic : Loss.Squared;
        Table table = Table.Random(loss, 1400, 500, seed: 1);
        var options = new FitOptions { Loss = loss, LambdaRatio = 0.3 };

        FitResult byColumns = table.Fit(options);
        FitResult byRows = Lasso.Fit(ByRows(table), table.Y, options);

        Assert.Equal(SolveStatus.Converged, byRows.Status);
        Assert.Equal(byColumns.Objective, byRows.Objective, 1e-6 * byColumns.Objective);
        Assert.InRange(byRows.Work.Passes, 1, MostPassesRatio * byColumns.Work.Passes);
    }

    /// <summary>The path goes deep enough to need columns that the first copies left out.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void APathByRowsIsOptimalWithoutAPassForEachGradient(bool logistic)
    {
        Loss loss = logistic ? Loss.Logistic : Loss.Squared;
        Table table = Table.Random(loss, 1200, 400, seed: 2);
        var options = new FitOptions
        {
            Loss = loss,
            PathCount = 40,
            MinRatio = 0.1,
            Tolerance = 1e-9,
        };

        PathResult path = Lasso.Path(ByRows(table), table.Y, options);

        Assert.Equal(SolveStatus.Converged, path.Status);
        Assert.InRange(path.Work.Passes, 1, path.Work.Gradients - 1);
        foreach (PathPoint point in path.Points)
            Assert.InRange(table.Judge(point.ToModel(), options).Violation, 0, 1e-7);
    }

    private static MatrixOperator ByRows(Table table) => Matrices.Store(table.X, Layout.Dense, StorageOrder.RowMajor);
}
