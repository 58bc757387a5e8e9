using MathNet.Numerics.Distributions;

namespace L1Native.Tests.Solvers.Auto;

/// <summary>On wide data, few rows lie where Huber's loss is curved, so a lightly damped model is nearly flat.</summary>
public class DampingTests
{
    private const int Rows = 100;
    private const int Columns = 300;
    private const double Correlation = 0.9;

    [Fact]
    public void AVeryShortStepIsNotFollowedByMoreFlatModels()
    {
        var random = new Random(193);
        double[][] x = [.. Enumerable.Range(0, Rows).Select(_ => CorrelatedRow(random))];
        double[] y = [.. x.Select(row => row.Take(5).Sum() / 2 + StudentT.Sample(random, 0, 1, 2))];

        FitResult fit = Lasso.Fit(x, y, new() { Loss = Loss.FromName("huber"), LambdaRatio = 0.001 });

        // Each flat model costs about 140 sweeps, and the rest of the solve about 130.
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.InRange(fit.Work.Sweeps, 0, 350);
    }

    private static double[] CorrelatedRow(Random random)
    {
        double[] row = new double[Columns];
        double value = Normal.Sample(random, 0, 1);
        for (int j = 0; j < Columns; j++)
        {
            value = Correlation * value + Math.Sqrt(1 - Correlation * Correlation) * Normal.Sample(random, 0, 1);
            row[j] = value;
        }

        return row;
    }
}
