using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Penalties;

public class RelaxationTests
{
    [Theory]
    [InlineData(0, 1)]
    [InlineData(0.3, 0.5)]
    public void TheModelBlendsTheFitWithLeastSquaresOnItsSupport(double share, double l1Ratio)
    {
        Table table = Table.Random(Loss.Squared, 200, 12, seed: 1);
        var options = new FitOptions
        {
            L1Ratio = l1Ratio,
            PathCount = 6,
            MinRatio = 0.02,
        };
        IReadOnlyList<PathPoint> plain = Lasso.Path(table.Dense, table.Y, options).Points;
        IReadOnlyList<PathPoint> relaxed = Lasso.Path(table.Dense, table.Y, options with { Relax = share }).Points;
        foreach ((PathPoint penalised, PathPoint blend) in plain.Zip(relaxed))
        {
            Vector<double> ones = Vector<double>.Build.Dense(table.Y.Length, 1);
            Matrix<double> columns = Matrix<double>.Build.DenseOfColumnVectors([
                .. penalised.Indices.ToArray().Select(table.X.Column),
                ones,
            ]);
            Vector<double> refit = columns.QR().Solve(Vector<double>.Build.Dense(table.Y));
            Vector<double> expected =
                share * Vector<double>.Build.Dense([.. penalised.Values.Span, penalised.Intercept])
                + (1 - share) * refit;
            Assert.Equal(expected.ToArray(), [.. blend.Values.Span, blend.Intercept], (a, b) => Math.Abs(a - b) < 1e-6);
            Assert.Equal(penalised.Objective, blend.Objective);
        }
    }

    [Theory]
    [InlineData(50, 120)]
    [InlineData(300, 20)]
    public void CrossValidationChoosesTheBestOfTheSharesScoredAlone(int rows, int columns)
    {
        Table table = Table.Random(Loss.Squared, rows, columns, seed: 2);
        var options = new FitOptions { Lambdas = new[] { 0.4, 0.2, 0.1 }, Folds = 4 };
        FitResult chosen = table.Fit(options with { ChooseRelax = true });
        double[] shares = [0, 0.25, 0.5, 0.75, 1];
        CrossValidationPoint best = shares
            .SelectMany(share => table.Fit(options with { Relax = share }).CrossValidation!.Points)
            .MinBy(point => point.Score);

        Assert.True(best.Relax < 1);
        Assert.Equal((best.Lambda, best.Relax), (chosen.Lambda, chosen.Relax));
        FitResult direct = table.Fit(new FitOptions { Lambda = best.Lambda, Relax = best.Relax });
        Assert.Equal(direct.Model.Coefficients.ToArray(), chosen.Model.Coefficients.ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-5
        );
    }

    [Fact]
    public void TheRefitKeepsTheBounds()
    {
        double[] upper = [5];
        FitResult fit = Table.Diabetes.Fit(
            new FitOptions
            {
                LambdaRatio = 0.3,
                Relax = 0,
                UpperBounds = upper,
            }
        );
        Assert.Equal(5, fit.Model.Coefficients.ToArray().Max());
    }

    [Fact]
    public void ASeparableRefitLeavesThePenalisedModelAndSaysSo()
    {
        double[][] x =
        [
            [-2],
            [-1],
            [1],
            [3],
        ];
        double[] y = [0, 0, 1, 1];
        var options = new FitOptions { Loss = Loss.Logistic, LambdaRatio = 0.2 };
        FitResult fit = Lasso.Fit(x, y, options with { Relax = 0 });
        Assert.Equal(Lasso.Fit(x, y, options).Model.Coefficients[0], fit.Model.Coefficients[0]);
        Assert.Equal(1, fit.Relax);
        Assert.Contains("no single finite answer", Assert.Single(fit.Warnings));
    }

    [Fact]
    public void ACheckpointKeepsTheChosenSharesAndRefusesOtherPenalties()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory();
        try
        {
            Table table = Table.Random(Loss.Squared, 60, 30, seed: 3);
            var options = new FitOptions
            {
                ChooseRelax = true,
                PathCount = 10,
                Checkpoint = Path.Combine(folder.FullName, "job"),
            };
            FitResult first = table.Fit(options);
            Assert.True(first.Relax < 1);
            Assert.Equal(first.CrossValidation!.Points, table.Fit(options).CrossValidation!.Points);
            foreach (string variant in Variants.All)
                Assert.Throws<ArgumentException>(() => table.Fit(options.With(variant, 30)));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
