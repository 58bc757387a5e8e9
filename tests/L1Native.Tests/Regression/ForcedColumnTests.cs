using L1Native.Tests.Distributed;
using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

/// <summary>
/// Raw powers of a year span what centred ones do, so the two must give one fit when they are forced in.
/// </summary>
public class ForcedColumnTests
{
    private static readonly FitOptions Forced = new()
    {
        Lambda = 0.01,
        PenaltyFactors = new double[] { 0, 0, 0, 0, 1 },
    };

    [Theory]
    [InlineData("squared", Layout.Dense, StorageOrder.ColumnMajor)]
    [InlineData("squared", Layout.Dense, StorageOrder.RowMajor)]
    [InlineData("squared", Layout.Sparse, StorageOrder.RowMajor)]
    [InlineData("poisson", Layout.Sparse, StorageOrder.ColumnMajor)]
    [InlineData("huber", Layout.Blocks, StorageOrder.ColumnMajor)]
    [InlineData("cox", Layout.Dense, StorageOrder.ColumnMajor)]
    public void RawPowersFitAsCentredOnesDo(string loss, Layout layout, StorageOrder order)
    {
        FitOptions options = Forced with { Loss = Loss.FromName(loss) };
        Sample raw = Years(origin: 0, options) with { Storage = [(layout, order)] };
        AssertSameFit(Years(origin: 2012, options), raw, raw.Fit());
    }

    [Fact]
    public void SoTheyDoOnShardsAndWithoutAnyPenalty()
    {
        Sample raw = Years(origin: 0, Forced);
        AssertSameFit(Years(origin: 2012, Forced), raw, raw.Fit(cuts: [100, 130]));

        raw = Years(origin: 0, new() { Lambda = 0 });
        AssertSameFit(Years(origin: 2012, raw.Options), raw, raw.Fit());
    }

    [Fact]
    public void AStartIsInTheCallersOwnColumns()
    {
        Sample raw = Years(origin: 0, Forced);
        FitResult fit = raw.Fit();
        double[] start = [.. fit.Model.Coefficients, fit.Model.Intercept];
        FitResult unmoved = raw.With(options => options with { Start = start, MaxIterations = 0 }).Fit();
        Assert.Equal(1, unmoved.Objective / fit.Objective, 1e-6);
    }

    [Fact]
    public void CrossValidationChoosesTheSameLambda()
    {
        FitOptions options = Forced with { Lambda = null };
        Assert.Equal(1, Years(origin: 0, options).Fit().Lambda / Years(origin: 2012, options).Fit().Lambda, 1e-4);
    }

    private static void AssertSameFit(Sample centred, Sample raw, FitResult fit)
    {
        FitResult expected = centred.Fit();
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(1, fit.Objective / expected.Objective, 2e-6);
        Numbers.AssertClose(Effects(centred, expected.Model), Effects(raw, fit.Model), 2e-3);
    }

    /// <summary>The predictions beside the first row's, since Cox's have no level.</summary>
    private static double[] Effects(Sample sample, RegressionModel model)
    {
        double[] predictions = [.. sample.X.EnumerateRows().Select(row => model.PredictLinear(row.ToArray()))];
        return Array.ConvertAll(predictions, prediction => prediction - predictions[0]);
    }

    private static Sample Years(int origin, FitOptions options)
    {
        var random = new Random(1);
        int[] years = [.. Enumerable.Range(0, 300).Select(_ => random.Next(2000, 2025))];
        Matrix<double> x = Matrix<double>.Build.Dense(years.Length, 5, (row, column) =>
            column < 4 ? Math.Pow(years[row] - origin, column + 1) : Normal.Sample(random, 0, 1)
        );
        double Target(int year, int row) =>
            3 + 2 * Math.Pow((year - 2012) / 12.0, 4) + x[row, 4] / 2 + Normal.Sample(random, 0, 0.3);
        return new(x, [.. years.Select(Target)], options);
    }
}
