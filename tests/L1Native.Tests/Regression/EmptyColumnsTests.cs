using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

/// <summary>A sparse job drops its empty columns. A dense one keeps them, and so is the reference.</summary>
public class EmptyColumnsTests
{
    private const int Rows = 80;
    private const int Occupied = 12;
    private const int Spacing = 9;
    private const int Columns = Occupied * Spacing;

    [Theory]
    [InlineData("squared", StorageOrder.ColumnMajor)]
    [InlineData("logistic", StorageOrder.RowMajor)]
    [InlineData("multinomial", StorageOrder.ColumnMajor)]
    public void ModelsAndOptionsAreInTheCallersColumns(string name, StorageOrder order)
    {
        Table table = Spread(Table.Random(name == "logistic" ? Loss.Logistic : Loss.Squared, Rows, Occupied, seed: 1));
        double[] y = name == "multinomial" ? [.. table.Y.Select(target => Math.Floor(target) % 3)] : table.Y;
        var options = new FitOptions
        {
            Loss = Loss.FromName(name),
            Tolerance = 1e-10,
            PathCount = 12,
            Folds = 4,
            FeatureNames = [.. Enumerable.Range(0, Columns).Select(j => $"x{j}")],
            PenaltyFactors = Enumerable.Range(0, Columns).Select(j => 1.0 + j % 4).ToArray(),
            LowerBounds = Enumerable.Range(0, Columns).Select(j => -0.1 * (1 + j % 5)).ToArray(),
            UpperBounds = (double[])[3],
        };
        MatrixOperator sparse = Matrices.Store(table.X, Layout.Sparse, order);

        FitResult expected = Lasso.Fit(table.Dense, y, options);
        FitResult fit = Lasso.Fit(sparse, y, options);
        PathPoint last = Lasso.Path(sparse, y, options).Points[^1];

        Assert.Equal(expected.Lambda, fit.Lambda, 1e-9 * expected.Lambda);
        Assert.Equal(options.FeatureNames, fit.Model.FeatureNames);
        Numbers.AssertClose(expected.Model.Coefficients, fit.Model.Coefficients, 1e-6);
        Numbers.AssertClose(expected.ColumnDeviations.Span, fit.ColumnDeviations.Span);
        Numbers.AssertClose(
            Lasso.Path(table.Dense, y, options).Points[^1].ToModel().Coefficients,
            last.ToModel().Coefficients,
            1e-6
        );
    }

    [Fact]
    public void AStartAtTheAnswerTakesNoStep()
    {
        Table table = Spread(Table.Random(Loss.Squared, Rows, Occupied, seed: 2));
        var options = new FitOptions { LambdaRatio = 0.05 };
        RegressionModel model = table.Fit(options with { Tolerance = 1e-12 }).Model;

        FitResult fit = Lasso.Fit(
            Matrices.Store(table.X, Layout.Sparse, StorageOrder.ColumnMajor),
            table.Y,
            options with
            {
                Start = (double[])[.. model.Coefficients, model.Intercept],
            }
        );

        Assert.Equal(0, fit.Iterations);
    }

    [Fact]
    public void MessagesCountTheCallersColumns()
    {
        Table table = Spread(Table.Random(Loss.Squared, Rows, Occupied, seed: 3));
        FitResult Fit() => Lasso.Fit(Matrices.Store(table.X, Layout.Sparse, StorageOrder.ColumnMajor), table.Y);

        table.X[5, 2 * Spacing - 1] = 1e7;
        Assert.Contains($"row 6, column {2 * Spacing}", Assert.Single(Fit().Warnings, text => text.Contains("row 6")));

        table.X[5, 2 * Spacing - 1] = double.NaN;
        Assert.Contains($"row 6, column {2 * Spacing} ", Assert.Throws<ArgumentException>(Fit).Message);
    }

    [Fact]
    public void FoldsAllocateNothingForEmptyColumns()
    {
        const int Width = 2_000_000;
        var x = SparseOperator.FromRows(
            Rows,
            Width,
            [.. Enumerable.Range(0, Rows + 1)],
            [.. Enumerable.Range(0, Rows).Select(row => row % Occupied * (Width / Occupied))],
            Numbers.Random(Rows, 1)
        );

        long before = GC.GetAllocatedBytesForCurrentThread();
        Lasso.Fit(x, Numbers.Random(Rows, 2), new FitOptions { Threads = 1 });

        // The result has a coefficient and a deviation for each column, and the matrix counts its entries.
        Assert.InRange(GC.GetAllocatedBytesForCurrentThread() - before, 0, 30L * Width);
    }

    private static Table Spread(Table table) =>
        table with
        {
            X = Matrix<double>.Build.Dense(Rows, Columns, (i, j) =>
                j % Spacing == Spacing - 1 ? table.X[i, j / Spacing] : 0
            ),
        };
}
