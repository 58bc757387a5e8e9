using L1Native.Kernels;

namespace L1Native.Tests.Krylov;

public class LanczosTests
{
    private const double Epsilon = 1e-3;

    [Fact]
    public void ItCertifiesASemidefiniteMatrixAndReportsItsLeastEigenvalue()
    {
        var h = Explicit.WithSpectrum([.. Enumerable.Range(0, 60).Select(k => 0.25 + k * k)]);
        (Verdict verdict, double eigenvalue) = Search(h, out _);
        Assert.Equal(Verdict.Certified, verdict);
        Assert.Equal(0.25, eigenvalue, 1e-9);
        Assert.Equal(60, h.Products);
    }

    [Theory]
    [InlineData(80, -1.5e-3)]
    [InlineData(80, -0.75e-3)]
    [InlineData(LanczosOracle.LargestKeptBasis + 500, -1.5e-3)]
    public void OneSlightlyNegativeEigenvalueGivesADirection(int size, double least)
    {
        var h = Explicit.Diagonal([least, .. Enumerable.Range(1, size - 1).Select(k => 3.0 * k / size)]);
        for (int seed = 0; seed < 5; seed++)
        {
            (Verdict verdict, double curvature) = Search(h, out double[] direction, seed);
            Assert.Equal(Verdict.DirectionFound, verdict);
            Assert.Equal(1, direction.Sum(entry => entry * entry), 1e-12);
            Assert.Equal(h.Curvature(direction), curvature, 1e-12);
            Assert.InRange(curvature, least - 1e-12, -Epsilon / 2 + 1e-12);
        }
    }

    [Fact]
    public void ItTakesTheStepsThatTheBoundAsksFor()
    {
        var h = Explicit.Diagonal([.. Enumerable.Range(0, 3000).Select(k => k / 3000.0)]);
        Assert.Equal(
            Verdict.Certified,
            new LanczosOracle().Search(h, Epsilon, 0.01, 1, new SeededRandom(0), new double[3000]).Verdict
        );
        Assert.Equal(1 + Math.Ceiling(Math.Log(2.75 * 3000 / 1e-4) / 2 * Math.Sqrt(1 / Epsilon)), h.Products);
    }

    [Fact]
    public void StoppingEarlySavesStepsOnlyWhereTheCurvatureIsWellPositive()
    {
        static (Verdict, int) Run(double least)
        {
            var h = Explicit.Diagonal([least, .. Enumerable.Range(1, 2999).Select(k => 0.5 + k / 300.0)]);
            return (
                new LanczosOracle(stopsEarly: true)
                    .Search(h, Epsilon, 0.01, null, new SeededRandom(0), new double[3000])
                    .Verdict,
                h.Products
            );
        }

        Assert.True(Run(0.5) is (Verdict.Certified, < 80));
        Assert.True(Run(0) is (Verdict.Certified, > 1000));
        Assert.True(Run(-Epsilon) is (Verdict.DirectionFound, _));
    }

    [Fact]
    public void BreakdownEndsTheSearchWithTheRightAnswer()
    {
        var twoValues = Explicit.Diagonal([.. Enumerable.Range(0, 50).Select(k => 1.0 + k % 2)]);
        Assert.Equal(1, Search(twoValues, out _).Eigenvalue, 1e-12);
        Assert.InRange(twoValues.Products, 2, 4);
        Assert.Equal((Verdict.Certified, 0), Search(Explicit.Diagonal(0, 0, 0), out _));
    }

    [Fact]
    public void AHugeEigenvalueDoesNotHideANegativeOne()
    {
        var h = Explicit.Diagonal([1e13, -0.01, .. new double[298]]);
        Assert.All(Enumerable.Range(0, 20), seed =>
            Assert.Equal(Verdict.DirectionFound, Search(h, out _, seed).Verdict)
        );
    }

    [Fact]
    public void ANonFiniteMatrixGetsNoVerdict() =>
        Assert.Equal(Verdict.None, Search(Explicit.Diagonal(1, double.NaN), out _).Verdict);

    private static (Verdict Verdict, double Eigenvalue) Search(Explicit h, out double[] direction, int seed = 0)
    {
        direction = new double[h.Size];
        return new LanczosOracle().Search(h, Epsilon, 0.01, null, new SeededRandom(seed), direction);
    }
}
