namespace L1Native.Tests.Krylov;

public class CgCapsTests
{
    private const double Shift = 0.2;
    private const double Epsilon = 0.1;
    private const double Zeta = 0.5;
    private const double JustBelow = 1 - 1e-9;
    private const double JustAbove = 1 + 1e-9;

    [Theory]
    [InlineData(0, 1)]
    [InlineData(7, 50)]
    [InlineData(300, 4000)]
    public void TheyAreThePapersFormulas(double normBound, int j)
    {
        double kappa = (normBound + Shift) / Epsilon;
        double zetaHat = Zeta / (3 * kappa);
        double tau = Math.Sqrt(kappa) / (Math.Sqrt(kappa) + 1);
        double t = 4 * Math.Pow(kappa, 4) / Math.Pow(1 - Math.Sqrt(tau), 2);
        double slowest = Math.Sqrt(t) * Math.Pow(tau, j / 2.0);

        var caps = new CgCaps(0, Shift, Epsilon, Zeta);
        caps.RaiseNormBound(normBound);

        Assert.True(caps.IsSolved(JustBelow * zetaHat));
        Assert.False(caps.IsSolved(JustAbove * zetaHat));
        Assert.False(caps.IsTooSlow(JustBelow * slowest, j));
        Assert.True(caps.IsTooSlow(JustAbove * slowest, j));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(double.NaN)]
    public void TheNormBoundNeverFalls(double stretch)
    {
        const double normBound = 7;
        double zetaHat = Zeta * Epsilon / (3 * (normBound + Shift));

        var caps = new CgCaps(normBound, Shift, Epsilon, Zeta);
        caps.RaiseNormBound(stretch);

        Assert.True(caps.IsSolved(JustBelow * zetaHat));
        Assert.False(caps.IsSolved(JustAbove * zetaHat));
    }
}
