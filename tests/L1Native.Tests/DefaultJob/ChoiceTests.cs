using L1Native.Tests.Distributed;
using L1Native.Tests.Regression;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace L1Native.Tests.DefaultJob;

/// <summary>Data on which a careless choice of lambda gives a useless model.</summary>
public class ChoiceTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0, 1e4)]
    [InlineData(0, 1e-6)]
    [InlineData(0.001, 1)]
    [InlineData(0.5, 1e4)]
    [InlineData(0.99, 1e9)]
    public void AnyL1RatioReachesLeastSquaresInAnyUnits(double l1Ratio, double unit)
    {
        // Least squares explains 51.77% of this data.
        Table table = Table.Diabetes with { Y = Array.ConvertAll(Table.Diabetes.Y, y => unit * y) };
        var options = new FitOptions { L1Ratio = l1Ratio };
        PathResult path = Lasso.Path(table.Dense, table.Y, options);

        Assert.InRange(table.Fit(options).ExplainedDeviance, 0.51, 0.5178);
        Assert.InRange(path.Points[0].ExplainedDeviance, -1e-12, 0.01);
        Assert.InRange(path.Points[^1].ExplainedDeviance, 0.515, 0.5178);
    }

    [Fact]
    public void TheGridGoesOnWhileTheScoreFallsButNeverPastAGivenRange()
    {
        Table table = Draw(rows: 40, columns: 60, seed: 1, (row, noise) => 3 * row[0] - row[1] + 1e-3 * noise);
        FitResult free = table.Fit(new());
        FitResult limited = table.Fit(new() { MinRatio = 0.01 });

        Assert.InRange(free.Lambda / free.LambdaMax, 0, 1e-3);
        Assert.Equal(-1, free.Model.Coefficients[1], 0.003);
        Assert.Equal(100, limited.CrossValidation!.Points.Count);
        Assert.Equal(0.01, limited.Lambda / limited.LambdaMax, 1e-12);
    }

    /// <summary>The target depends on the small difference of a start and an end, so neither helps alone.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void APairOfColumnsThatEntersLateIsFound(int seed)
    {
        Table table = Draw(rows: 100, columns: 30, seed, (row, noise) => row[0] + 1.5 * row[29] + noise / 2);
        table.X.SetColumn(28, 100 * table.X.Column(28));
        table.X.SetColumn(29, table.X.Column(28) + 3 * table.X.Column(29));

        RegressionModel model = table.Fit(new()).Model;

        Assert.Equal(-0.5, model.Coefficients[28], 0.1);
        Assert.Equal(0.5, model.Coefficients[29], 0.1);
    }

    [Fact]
    public void TheErrorOfAProportionsCurveLeavesOutItsEntropy()
    {
        Table table = Draw(rows: 100, columns: 3, seed: 1, (row, noise) => 1 / (1 + Math.Exp(2 * row[0] + noise / 10)));
        int[] folds = [.. Enumerable.Range(0, 100).Select(row => row % 5)];
        var options = new FitOptions { Loss = Loss.Logistic, FoldIndices = folds };
        FitResult fit = table.Fit(options);

        double Divergence(int fold)
        {
            var study = new Study(table.X, table.Y, options with { Lambda = fit.Lambda });
            Study heldOut = study.Where(row => folds[row] == fold);
            IEnumerable<double> chances = heldOut
                .Predict(study.Where(row => folds[row] != fold).Fit().Model)
                .Select(z => 1 / (1 + Math.Exp(-z)));
            return chances
                .Zip(heldOut.Y, (p, y) => y * Math.Log(y / p) + (1 - y) * Math.Log((1 - y) / (1 - p)))
                .Average();
        }

        double expected = Enumerable.Range(0, 5).Select(Divergence).StandardDeviation() / Math.Sqrt(5);
        Assert.Equal(1, fit.CrossValidation!.Points.MinBy(point => point.Score).StandardError / expected, 0.01);
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("gamma")]
    [InlineData("squared")]
    public void AFarCellIsNamedAndTheOtherColumnsStay(string loss)
    {
        Table table = Draw(rows: 400, columns: 4, seed: 1, (row, noise) => Math.Exp((row[0] + row[1] + noise / 2) / 2));
        table.X[6, 0] = loss == "gamma" ? -99999 : 99999;
        var options = new FitOptions { Loss = Loss.FromName(loss), FeatureNames = ["a", "b", "c", "d"] };
        var sample = new Sample(table.X, table.Y, options);

        FitResult fit = sample.Fit();

        Assert.Contains("row 7, column 'a'", Assert.Single(fit.Warnings));
        Assert.InRange(fit.Model.Coefficients[1], 0.35, 0.8);
        Assert.Contains("rank 1, row 3, column 'a'", Assert.Single(sample.Fit(cuts: [4, 200]).Warnings));
    }

    [Theory]
    [InlineData("tukey", 0.1)]
    [InlineData("tukey", 1e-3)]
    [InlineData("tukey", 0)]
    [InlineData("student-t", 1e-3)]
    [InlineData("student-t", 0)]
    [InlineData("huber", 0)]
    public void APreciseLineIsFoundAndOnlyItsOutliersAreNamed(string loss, double noise)
    {
        double[][] x = [.. Enumerable.Range(0, 60).Select(i => new double[] { i })];
        double[] y = [.. x.Select(row => 1 + 2 * row[0] + noise * Math.Sin(7 * row[0]))];
        y[7] = 500;
        y[29] = -900;

        FitResult fit = Lasso.Fit(x, y, new() { Loss = Loss.FromName(loss) });

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(2, fit.Model.Coefficients[0], 1e-3);
        Assert.Equal([7, 29], fit.Outliers);
    }

    /// <summary>Lambda is then a few digits above the gradient's rounding, which differs with each length.</summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1e-6)]
    public void HubersFitOfAPreciseLineIsProvedAtEveryLength(double noise)
    {
        for (int rows = 50; rows < 64; rows++)
        {
            double[][] x = [.. Enumerable.Range(0, rows).Select(i => new double[] { i })];
            double[] y = [.. x.Select(row => 1 + 2 * row[0] + noise * Math.Sin(7 * row[0]))];
            y[7] = 500;
            y[29] = -900;

            FitResult fit = Lasso.Fit(x, y, new() { Loss = Loss.FromName("huber") });

            Assert.Equal(SolveStatus.Converged, fit.Status);
            Assert.InRange(fit.DualityGap!.Value, 0, 1e-6 * fit.Objective);
        }
    }

    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    public void GroupFoldsShareOutTheCasesAndSplitNoGroup(int seed)
    {
        int[] patients = [.. Enumerable.Range(0, 160).Select(row => row / 4)];
        double[] cases = [.. patients.Select(patient => patient % 4 == 0 ? 1.0 : 0)];
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            FoldScheme = FoldScheme.ByGroup,
            FoldIndices = patients,
            Seed = seed,
        };

        var folds = FoldAssignment.Of(FitJob.Create(Draw(160, 2, seed, (_, _) => 0).Dense, cases, options));

        Assert.Equal(10, folds.Count);
        Assert.All(Enumerable.Range(0, 10), fold =>
            Assert.Equal((16, 4), (folds.RowsOf(fold).Count, folds.RowsOf(fold).Sum(row => cases[row])))
        );
        Assert.All(folds.FoldOfRow.Chunk(4), ofPatient => Assert.Single(ofPatient.Distinct()));
    }

    [Fact]
    public void ForwardFoldsStartAfterALabelThatAppearsLate()
    {
        Table table = Draw(rows: 120, columns: 2, seed: 1, (row, noise) => row[0] + noise / 2 > 0 ? 1 : 0);
        table.Y.AsSpan(0, 40).Clear();
        table.Y[40] = 1;
        var options = new FitOptions { Loss = Loss.Logistic, FoldScheme = FoldScheme.Forward };

        var folds = FoldAssignment.Of(FitJob.Create(table.Dense, table.Y, options));

        Assert.Equal((41, 10), (folds.RowsOf(0)[0], folds.Count));
        Assert.Contains("after 40 of the 120 rows", Assert.Single(table.Fit(options).Warnings));
    }

    /// <summary>Standard normal columns, and a target made of a row and a standard normal draw.</summary>
    private static Table Draw(int rows, int columns, int seed, Func<Vector<double>, double, double> target)
    {
        var normal = new Normal(0, 1, new Random(seed));
        Matrix<double> x = Matrix<double>.Build.Random(rows, columns, normal);
        return new Table(x, [.. x.EnumerateRows().Select(row => target(row, normal.Sample()))]);
    }
}
