using L1Native.Bench.Paper;
using L1Native.Bench.Studies;

namespace L1Native.Bench.Tests;

public class StudyTests
{
    [Fact]
    public void StudentsTShrugsOffOutliersThatRuinTheLasso()
    {
        (double clean, double student, double huber, double lasso) = Robustness.MeanErrors(
            500,
            50,
            oneSided: true,
            seeds: 5
        );
        Assert.InRange(student, 0, Math.Min(huber, Robustness.Target * clean));
        Assert.True(lasso > 5 * clean);
    }

    [Fact]
    public void ExampleFunctionsMatchFiniteDifferences()
    {
        const double Step = 1e-5;
        foreach (ISmoothFunction function in (ISmoothFunction[])[new DoubleWells(7), new Toy()])
        {
            var random = new Synthetic(1);
            int n = function.Dimension;
            double[] x = random.Gaussian(n),
                v = random.Gaussian(n),
                gradient = new double[n],
                product = new double[n],
                above = new double[n],
                below = new double[n];
            double[] Moved(double step) => [.. x.Zip(v, (at, along) => at + step * along)];
            function.Gradient(x, gradient);
            function.HessianVector(x, v, product);
            function.Gradient(Moved(Step), above);
            function.Gradient(Moved(-Step), below);
            Assert.Equal(
                (function.Value(Moved(Step)) - function.Value(Moved(-Step))) / (2 * Step),
                gradient.Zip(v, (a, b) => a * b).Sum(),
                1e-6
            );
            Assert.Equal(above.Zip(below, (a, b) => (a - b) / (2 * Step)), product, (a, b) => Math.Abs(a - b) < 1e-6);
        }
    }
}
