using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;

namespace L1Native.Tests.Regression;

public class FoldTests
{
    /// <summary>So tight a tolerance keeps the rows from being compressed.</summary>
    private const double OnRows = 1e-11;

    private static readonly double[] Lambdas = [0.5, 0.1, 0.01, 0.001];

    [Theory]
    [InlineData(Layout.Dense, StorageOrder.ColumnMajor, true, 4)]
    [InlineData(Layout.Dense, StorageOrder.ColumnMajor, false, 700)]
    [InlineData(Layout.Floats, StorageOrder.RowMajor, false, 3)]
    [InlineData(Layout.Sparse, StorageOrder.ColumnMajor, false, 4)]
    [InlineData(Layout.Sparse, StorageOrder.RowMajor, true, 4)]
    public void FoldsFromGramMatricesMatchFoldsOnRows(Layout layout, StorageOrder order, bool intercept, int folds)
    {
        int rows = folds > 100 ? 800 : 4000;
        Table table = Table.Random(Loss.Squared, rows, 9, seed: 1);
        table.X.SetColumn(4, [.. Enumerable.Repeat(3.0, rows)]);
        var random = new Random(2);
        var options = new FitOptions
        {
            Lambdas = Lambdas,
            Folds = folds,
            Intercept = intercept,
            L1Ratio = 0.7,
            Weights = table.Y.Select(_ => (double)random.Next(4)).ToArray(),
            Offsets = table.Y.Select(_ => random.NextDouble()).ToArray(),
        };

        AssertMatchesRows(Matrices.Store(table.X, layout, order), table.Y, options);
    }

    [Fact]
    public void AColumnThatOneFoldHoldsAllOfIsConstantInItsTrainingRows()
    {
        Table table = Table.Random(Loss.Squared, 300, 6, seed: 3);
        table.X.SetColumn(2, [.. Enumerable.Range(0, 300).Select(row => row == 7 ? 5.0 : 1)]);
        AssertMatchesRows(table.Dense, table.Y, new() { Lambdas = Lambdas });
    }

    [Fact]
    public void TallLeastSquaresReadsNoRowForAFold()
    {
        Table table = Table.Random(Loss.Squared, 300, 6, seed: 4);
        var design = Design.Of(FitJob.Create(table.Dense, table.Y, new()));
        Fitter fitter = new FoldFitters(design, Loss.Squared, FoldAssignment.Of(design.Job)).Create(fold: 0);
        Assert.Equal((0, 7), (fitter.Job.Weights.Length, fitter.Response.Rows.Count));
    }

    [Fact]
    public void RebuiltFittersGiveTheCurveOfKeptOnes()
    {
        // Rows without weight make the data too large for every fitter to be kept, and change nothing else.
        const int weighted = 500;
        Table large = Table.Random(Loss.Logistic, 40_000, 4, seed: 5);
        var small = new Table(large.X.SubMatrix(0, weighted, 0, 4), large.Y[..weighted]);
        var options = new FitOptions { Loss = Loss.Logistic, PathCount = 22 };
        FitOptions padded = options with { Weights = large.Y.Select((_, row) => row < weighted ? 1.0 : 0).ToArray() };

        var design = Design.Of(FitJob.Create(large.Dense, large.Y, padded));
        Assert.False(new FoldFitters(design, Loss.Logistic, FoldAssignment.Of(design.Job)).CanAllBeKept);
        Numbers.AssertClose(Scores(small.Fit(options)), Scores(large.Fit(padded)), 1e-5);
    }

    [Fact]
    public void AStoppedSweepGivesNoGramMatrices()
    {
        Table table = Table.Random(Loss.Squared, 300, 6, seed: 4);
        var job = FitJob.Create(table.Dense, table.Y, new() { CancellationToken = new(canceled: true) });
        Assert.Null(FoldGrams.TryMeasure(Design.Of(job), Response.Of(job, Loss.Squared), FoldAssignment.Of(job)));
    }

    private static void AssertMatchesRows(MatrixOperator x, double[] y, FitOptions options)
    {
        FitResult expected = Lasso.Fit(x, y, options with { Tolerance = OnRows });
        FitResult actual = Lasso.Fit(x, y, options with { Tolerance = 1e-9 });
        Numbers.AssertClose(Scores(expected), Scores(actual), 1e-7);
        Numbers.AssertClose([.. expected.Model.Coefficients], [.. actual.Model.Coefficients], 1e-6);
        Assert.Equal(expected.Objective, actual.Objective, 1e-9);
    }

    private static double[] Scores(FitResult fit) => [.. fit.CrossValidation!.Points.Select(point => point.Score)];
}
