using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;

namespace L1Native.Tests.Regression;

/// <summary>A proportion with a weight is the same as two labelled rows that share that weight.</summary>
public class ProportionTests
{
    [Theory]
    [InlineData(60, 8, Method.Auto)]
    [InlineData(60, 8, Method.Pgn2cm)]
    [InlineData(1500, 300, Method.Auto)]
    public void ProportionsFitAsTheirLabelledRowsDo(int rows, int columns, Method method)
    {
        Table table = Table.Random(Loss.Squared, rows, columns, seed: 3);
        double centre = table.Y.Average();
        double[] shares = [.. table.Y.Select(y => Math.Round(4 / (1 + Math.Exp(centre - y))) / 4)];
        Assert.Equal(5, shares.Distinct().Count());
        double[] counts = [.. Numbers.Random(rows, seed: 4).Select(u => 3 + u)];
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            LambdaRatio = 0.05,
            Weights = counts,
            Method = method,
            Tolerance = method == Method.Auto ? null : 1e-9,
        };

        FitResult grouped = Lasso.Fit(table.Dense, shares, options);

        MatrixOperator twice = Matrices.Store(table.X.Stack(table.X), Layout.Dense, StorageOrder.ColumnMajor);
        double[] labels = [.. Enumerable.Repeat(1.0, rows), .. Enumerable.Repeat(0.0, rows)];
        double[] weights = [.. counts.Zip(shares, (n, p) => n * p), .. counts.Zip(shares, (n, p) => n * (1 - p))];
        FitResult single = Lasso.Fit(
            twice,
            labels,
            options with
            {
                Weights = weights,
                Method = Method.Auto,
                Tolerance = 1e-11,
            }
        );

        Assert.Equal(SolveStatus.Converged, grouped.Status);
        Assert.Equal(single.LambdaMax, grouped.LambdaMax, 1e-10);
        Assert.InRange(grouped.Objective - single.Objective, -1e-12, grouped.DualityGap!.Value + 1e-12);
        Assert.Equal(single.Objective, grouped.Objective, 1e-6);
    }

    [Fact]
    public void ProportionsOnACurveAreFittedExactly()
    {
        double[] x = [-2, -1, 0, 1, 2, 3];
        double[] shares = [.. x.Select(value => 1 / (1 + Math.Exp(2 - 0.5 * value)))];
        var matrix = new DenseOperator(x, x.Length, 1, StorageOrder.ColumnMajor);
        var options = new FitOptions { Loss = Loss.Logistic };

        FitResult fit = Lasso.Fit(matrix, shares, options with { Lambda = 0 });

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Numbers.AssertClose(
            [-2, 0.5, 1],
            [fit.Model.Intercept, fit.Model.Coefficients[0], fit.ExplainedDeviance],
            1e-6
        );
        Assert.NotNull(Lasso.Fit(matrix, shares, options with { Folds = 3 }).CrossValidation);
    }
}
