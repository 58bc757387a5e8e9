using L1Native.Tests.Kernels;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Krylov;

public class CappedCgTests
{
    [Fact]
    public void ASolutionMeetsThePapersThreeBounds()
    {
        const double epsilon = 0.01;
        const double shift = 2 * epsilon;
        const double zeta = 0.5;
        var h = Explicit.WithSpectrum([.. Enumerable.Range(0, 30).Select(k => k * 0.3)]);
        Vector<double> g = Vector<double>.Build.Dense(Numbers.Random(30, 2));
        Vector<double> d = Vector<double>.Build.Dense(30);
        Assert.Equal(CappedCgExit.Solution, CappedCg.Solve(h, g.AsArray(), shift, epsilon, zeta, 0, d.AsArray()).Exit);
        Vector<double> image = h.Matrix * d + shift * d;
        Assert.True(d * image >= epsilon * (d * d));
        Assert.True(d.L2Norm() <= 1.1 / epsilon * g.L2Norm());
        Assert.True((image + g).L2Norm() <= epsilon * zeta / 2 * d.L2Norm());
        Assert.InRange(h.Products, 2, 32);
    }

    [Fact]
    public void TheGradientItselfMayHaveNegativeCurvature()
    {
        var h = Explicit.Diagonal(-1, 2);
        AssertFindsLowCurvature(CappedCgExit.DirectionCurvature, h, [1, 0.1], 0.02, 0.01);
        Assert.Equal(1, h.Products);
    }

    [Fact]
    public void ALaterDirectionMayHaveIt() =>
        AssertFindsLowCurvature(CappedCgExit.DirectionCurvature, Explicit.Diagonal(-1, 2, 5), [0.1, 1, 1], 0.02, 0.01);

    [Fact]
    public void AnIterateMayHaveItThoughNoDirectionDoes() =>
        AssertFindsLowCurvature(
            CappedCgExit.IterateCurvature,
            WithResidualHistory(firstDrop: 0.95),
            Unit(),
            0,
            1,
            zeta: 1e-100
        );

    [Fact]
    public void SlowConvergenceRevealsItBetweenTwoIterates() =>
        AssertFindsLowCurvature(
            CappedCgExit.SlowConvergence,
            WithResidualHistory(firstDrop: 1e-7),
            Unit(),
            0,
            1,
            zeta: 1e-100
        );

    private static double[] Unit() => [1, .. new double[1999]];

    /// <summary>
    /// The Jacobi matrix on which CG, from the first unit vector, cuts the squared residual by
    /// <paramref name="firstDrop"/> and then by only 5% a step, while every direction keeps a curvature just over 1.
    /// </summary>
    private static Explicit WithResidualHistory(double firstDrop)
    {
        const double beta = 0.95;
        const double inverseAlpha = 1.05 / (1 - beta);
        Matrix<double> t = Matrix<double>.Build.Sparse(2000, 2000);
        t[0, 0] = inverseAlpha;
        for (int k = 1; k < 2000; k++)
        {
            double drop = k == 1 ? firstDrop : beta;
            t[k, k] = inverseAlpha * (1 + drop);
            t[k, k - 1] = inverseAlpha * Math.Sqrt(drop);
            t[k - 1, k] = t[k, k - 1];
        }

        return new(t);
    }

    private static void AssertFindsLowCurvature(
        CappedCgExit expected,
        Explicit h,
        double[] g,
        double shift,
        double epsilon,
        double zeta = 0.5
    )
    {
        double[] d = new double[g.Length];
        (CappedCgExit exit, double curvature) = CappedCg.Solve(h, g, shift, epsilon, zeta, 0, d);
        Assert.Equal(expected, exit);
        Assert.Equal(1, h.Curvature(d) / curvature, 1e-6);
        Assert.True(h.Curvature(d) / d.Sum(entry => entry * entry) + shift < epsilon);
    }
}
