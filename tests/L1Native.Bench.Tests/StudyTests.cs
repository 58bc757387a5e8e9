using L1Native.Bench.Paper;
using L1Native.Bench.Scaling;
using L1Native.Bench.Studies;

namespace L1Native.Bench.Tests;

public class StudyTests
{
    [Fact]
    public void StudentsTShrugsOffOutliersThatRuinTheLasso()
    {
        FitErrors errors = Robustness.MeanErrors(Design.Dense(500, 50), Outliers.AllUpward, seeds: 5);
        Assert.InRange(errors.Student, 0, Math.Min(errors.Huber, Robustness.Target * errors.Clean));
        Assert.True(errors.Lasso > 5 * errors.Clean);
    }

    [Theory]
    [InlineData("squared in groups")]
    [InlineData("poisson")]
    [InlineData("cox with strata and entry")]
    public void IntervalsCoverWhereTheNoiseIsNotWhatTheLossAssumes(string family)
    {
        Coverage coverage = IntervalCoverage.Measure(family, rows: 400, studies: 60);
        Assert.InRange(coverage.Intervals, 400, 1800);
        Assert.Equal(0.95, coverage.Share, IntervalCoverage.Allowance);
    }

    [Fact]
    public void ExampleFunctionsMatchFiniteDifferences()
    {
        AssertMatchesFiniteDifferences(new DoubleWells(7));
        AssertMatchesFiniteDifferences(new Toy());
    }

    [Fact]
    public void TheCostModelDividesOnlyTheWorkOnRows()
    {
        var model = CostModel.Fit(wholeSeconds: 9, shareSeconds: 3, share: 0.25, new(Reductions: 10, Bytes: 1000));
        Assert.Equal(8, model.RowSeconds);
        Assert.Equal(1, model.RepeatedSeconds);

        // On four ranks, the all-reduces send 40 messages and 1,500 bytes.
        var link = new Link(Latency: 0.01, BytesPerSecond: 500);
        Assert.Equal(2 + 1 + 0.4 + 3, model.Predict(ranks: 4, link), 1e-12);
        Assert.Equal(8 + 1 + 0.4 + 3, model.Predict(ranks: 4, link, rowGrowth: 4), 1e-12);
    }

    [Fact]
    public void SavedRowsHoldPlainNumbersAndQuotedText()
    {
        string path = Path.GetTempFileName();
        var file = new CsvFile(path, ["Problem", "Time, ms"]);
        file.Row("a \"wide\" lasso", 1234.5, 20_000, new Percent(0.94), new Multiple(1.28), null);
        string[] lines = File.ReadAllLines(path);
        File.Delete(path);

        Assert.Equal(["Problem,\"Time, ms\"", "\"a \"\"wide\"\" lasso\",1234.5,20000,94,1.28,"], lines);
    }

    private static void AssertMatchesFiniteDifferences(ISmoothFunction function)
    {
        const double Step = 1e-5;
        var random = new Synthetic(1);
        double[] x = random.Gaussian(function.Dimension);
        double[] direction = random.Gaussian(function.Dimension);
        double[] above = [.. x.Zip(direction, (at, along) => at + Step * along)];
        double[] below = [.. x.Zip(direction, (at, along) => at - Step * along)];
        static double Difference(double upper, double lower) => (upper - lower) / (2 * Step);

        double slope = GradientAt(function, x).Zip(direction, (a, b) => a * b).Sum();
        Assert.Equal(Difference(function.Value(above), function.Value(below)), slope, 1e-6);

        double[] product = new double[function.Dimension];
        function.HessianVector(x, direction, product);
        IEnumerable<double> expected = GradientAt(function, above).Zip(GradientAt(function, below), Difference);
        Assert.Equal(expected, product, (a, b) => Math.Abs(a - b) < 1e-6);
    }

    private static double[] GradientAt(ISmoothFunction function, double[] x)
    {
        double[] gradient = new double[x.Length];
        function.Gradient(x, gradient);
        return gradient;
    }
}
