using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

public class RobustTests
{
    private const double Noise = 0.5;

    [Theory]
    [InlineData("huber", 1.345)]
    [InlineData("student-t", 2.385)]
    public void TheDefaultFitFindsTheNoiseAndTheOutliers(string name, double tuning)
    {
        (Table clean, Vector<double> truth) = Clean(300, 20);
        Table dirty = clean with { Y = [.. clean.Y.Select((y, i) => y + (i % 5 == 0 ? 40 + i : 0))] };
        FitResult fit = dirty.Fit(new() { Loss = Loss.FromName(name) });
        double width = name == "huber" ? fit.Model.Loss.Parameter!.Value : Math.Sqrt(fit.Model.Loss.Parameter!.Value);
        Assert.InRange(width / tuning / Noise, 0.8, 1.5);
        Assert.Superset(Enumerable.Range(0, 60).Select(k => 5 * k).ToHashSet(), fit.Outliers.ToHashSet());
        Assert.InRange(fit.Outliers.Count, 60, 66);
        double Error(FitResult result) =>
            (Vector<double>.Build.Dense(result.Model.Coefficients.ToArray()) - truth).L2Norm();
        Assert.InRange(Error(fit), 0, name == "huber" ? Error(dirty.Fit(new())) / 10 : 1.5 * Error(clean.Fit(new())));
    }

    [Fact]
    public void ScreenedStartsEscapeLeveragePoints()
    {
        // A tight cluster far out in x drags the usual start, and any convex one, through itself.
        (Table clean, Vector<double> truth) = Clean(80, 3);
        var table = new Table(
            clean.X.MapIndexed((i, _, entry) => i < 12 ? 8 + entry / 10 : entry),
            [.. clean.Y.Select((y, i) => i < 12 ? -4 : y)]
        );
        var options = new FitOptions { Loss = Loss.StudentT(1), Lambda = 1e-3 };
        FitResult single = table.Fit(options with { Starts = 1 });
        FitResult screened = table.Fit(options);
        Assert.True(screened.Objective < 0.97 * single.Objective);
        Assert.InRange((Vector<double>.Build.Dense(screened.Model.Coefficients.ToArray()) - truth).L2Norm(), 0, 0.4);
        Assert.Equal(Enumerable.Range(0, 12), screened.Outliers.Take(12));
    }

    [Fact]
    public void AnEstimatedParameterFollowsTheTargetsUnits()
    {
        (Table table, _) = Clean(100, 5);
        var options = new FitOptions { Loss = Loss.StudentT(), LambdaRatio = 0.1 };
        FitResult plain = table.Fit(options);
        FitResult scaled = (table with { Y = [.. table.Y.Select(y => 1e6 * y - 3e9)] }).Fit(options);
        Assert.Equal(1e12, scaled.Model.Loss.Parameter!.Value / plain.Model.Loss.Parameter!.Value, 1e9);
        Assert.Equal(plain.Objective, scaled.Objective, 1e-3);
    }

    [Fact]
    public void MostlyTiedOrNoiselessTargetsStillGetAScale()
    {
        (Table table, Vector<double> truth) = Clean(60, 4);
        foreach (double[] y in new[] { [.. table.Y.Select((y, i) => i % 4 == 0 ? y : 0)], (table.X * truth).ToArray() })
        {
            Assert.All([Loss.Huber(), Loss.StudentT()], loss =>
                Assert.Equal(SolveStatus.Converged, (table with { Y = y }).Fit(new() { Loss = loss }).Status)
            );
        }
    }

    private static (Table Table, Vector<double> Truth) Clean(int rows, int columns)
    {
        var random = new Random(1);
        Matrix<double> x = Matrix<double>.Build.Random(rows, columns, 2);
        Vector<double> truth = Vector<double>.Build.Dense(columns, j => j < 4 ? 3 - j * 0.5 : 0);
        return (new(x, [.. (x * truth).Select(z => 1 + z + Normal.Sample(random, 0, Noise))]), truth);
    }
}
