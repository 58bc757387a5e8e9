using L1Native.Tests.Distributed;
using L1Native.Tests.Objectives;
using L1Native.Tests.Operators;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

public class BadRowTests
{
    private static readonly double[] Truth = [1.5, 0, -1, 1, 0, 0, 2];
    private static readonly FitOptions Tukey = new()
    {
        Loss = Loss.Tukey(),
        PathCount = 25,
        Folds = 5,
    };

    /// <summary>A target of 0 is ordinary, so only the features give such rows away.</summary>
    [Theory]
    [InlineData(150, 20, 0.25, 8, -20)]
    [InlineData(150, 20, 0.2, 6, 0)]
    [InlineData(150, 20, 0.1, 1e6, 1e7)]
    [InlineData(90, 150, 0.2, 8, 0)]
    public void AFarClusterIsSetAside(int rows, int columns, double share, double place, double target)
    {
        double error = 0;
        double cleanError = 0;
        int bad = (int)(share * rows);
        for (int seed = 0; seed < 3; seed++)
        {
            FitResult fit = Draw(rows, columns, bad, place, target, seed).Fit(Tukey);
            Assert.Equal((SolveStatus.Converged, CertificateKind.Strong), (fit.Status, fit.Certificate.Kind));
            Assert.All(fit.RobustWeights[..bad].ToArray(), weight => Assert.Equal(0, weight));
            Assert.InRange(fit.Outliers.Count, bad, bad + 3);
            error += ErrorOf(fit);
            cleanError += ErrorOf(
                Draw(rows, columns, bad: 0, place, target, seed).Fit(Tukey with { Loss = Loss.Squared })
            );
        }

        Assert.InRange(error, 0, 1.6 * cleanError);
    }

    [Fact]
    public void TheFitIsStationaryAndItsWeightsAreTheBiweights()
    {
        Table table = Draw(120, 10, bad: 15, place: 8, target: -20, seed: 1);
        FitOptions options = new()
        {
            Loss = Loss.Tukey(2),
            Lambda = 0.05,
            Standardize = false,
        };
        FitResult fit = Lasso.Fit(Matrices.Store(table.X, Layout.Sparse, StorageOrder.RowMajor), table.Y, options);
        (double objective, double violation) = table.Judge(fit.Model, options);
        Assert.Equal(objective, fit.Objective, 1e-12);
        Assert.InRange(violation, 0, 1e-5);

        Vector<double> z = table.Predictions(fit.Model, options);
        Assert.All(fit.RobustWeights.ToArray(), (weight, i) =>
            Assert.Equal(Formulas.Slope(fit.Model.Loss, z[i], table.Y[i]) / (z[i] - table.Y[i]), weight, 1e-9)
        );
    }

    [Fact]
    public void ColumnsAreScaledOnTheCleanRowsAndAPathStartsEmpty()
    {
        Table table = Draw(200, 8, bad: 30, place: 50, target: 9, seed: 2);
        PathResult path = Lasso.Path(
            table.Dense,
            table.Y,
            new()
            {
                Loss = Loss.Tukey(),
                PathCount = 10,
                MinRatio = 0.01,
            }
        );
        Assert.All(path.ColumnDeviations.ToArray(), deviation => Assert.InRange(deviation, 0.8, 1.2));
        Assert.Equal((SolveStatus.Converged, 0), (path.Status, path.Points[0].Nonzeros));
        Assert.Equal(Truth[0], path.Points[^1].ToModel().Coefficients[0], 0.15);
    }

    [Fact]
    public void ShardsFindTheSameRows()
    {
        Sample sample = Sample.Of("huber").With(options => options with { Loss = Loss.Tukey(), LambdaRatio = 0.05 });
        Sample.AssertClose(Sample.Numbers(sample.Fit()), Sample.Numbers(sample.Fit([20, 21, 21])), 1e-3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(2)]
    public void AnExactFitAndAConstantTargetConverge(double slope)
    {
        double[][] x = [.. Enumerable.Range(0, 20).Select(i => new double[] { i, i % 3 })];
        double[] y = [.. x.Select(row => row[0] < 2 ? 500 : 3 + slope * row[0])];
        FitResult fit = Lasso.Fit(x, y, new() { Loss = Loss.Tukey(), LambdaRatio = 1e-7 });
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(slope, fit.Model.Coefficients[0], 1e-3);
        Assert.Equal([0, 1], fit.Outliers);
    }

    [Fact]
    public void StudentsLossWarnsOnlyWhenFarRowsHoldItsFit()
    {
        var student = new FitOptions { Loss = Loss.StudentT(), LambdaRatio = 0.05 };
        FitResult captured = Draw(150, 20, bad: 30, place: 8, target: -20, seed: 1).Fit(student);
        Assert.True(ErrorOf(captured) > 1);
        Assert.Contains("tukey", Assert.Single(captured.Warnings));
        Assert.Empty(Draw(150, 20, bad: 30, place: 0, target: 40, seed: 1).Fit(student).Warnings);
        Assert.Empty(Draw(150, 20, bad: 0, place: 0, target: 0, seed: 1).Fit(student).Warnings);
    }

    private static double ErrorOf(FitResult fit) =>
        Math.Sqrt(
            fit.Model.Coefficients.ToArray().Select((w, j) => Math.Pow(w - Truth.ElementAtOrDefault(j), 2)).Sum()
        );

    /// <summary>
    /// The first rows are bad: their leading features lie near one place, and their targets near another.
    /// </summary>
    private static Table Draw(int rows, int columns, int bad, double place, double target, int seed)
    {
        var normal = new Normal(0, 1, new Random(seed));
        Matrix<double> x = Matrix<double>.Build.Random(rows, columns, normal);
        double[] y =
        [
            .. x.EnumerateRows().Select(row => Truth.Select((w, j) => w * row[j]).Sum() + normal.Sample() / 2),
        ];
        x.MapIndexedInplace((i, j, entry) => i < bad && j <= Truth.Length ? place + 0.3 * entry : entry);
        for (int i = 0; i < bad; i++)
            y[i] = target + normal.Sample();

        return new Table(x, y);
    }
}
