namespace L1Native;

/// <summary>
/// Capped CG's two bounds on |r_j| / |r_0|. The paper's kappa, zetahat, tau and T all follow from M, so raising M
/// updates them.
/// </summary>
internal struct CgCaps(double normBound, double shift, double epsilon, double zeta)
{
    /// <summary>The paper's zetahat is zeta / (3 kappa).</summary>
    private const double AccuracyMargin = 3;

    /// <summary>kappa = (M + shift) / epsilon. It bounds a condition number, so it is at least 1.</summary>
    private readonly double Kappa => Math.Max(1, (normBound + shift) / epsilon);

    /// <summary>Raises M to a ratio |H v| / |v|. That is NaN for v = 0, and then ignored.</summary>
    public void RaiseNormBound(double stretch) => normBound = double.MaxNumber(normBound, stretch);

    /// <summary>Whether |r_j| / |r_0| is at most zetahat.</summary>
    public readonly bool IsSolved(double relativeResidual) => relativeResidual <= zeta / (AccuracyMargin * Kappa);

    /// <summary>
    /// Whether |r_j| / |r_0| is above sqrt(T) tau^(j/2), which it cannot be if no curvature is below epsilon. Here
    /// tau = sqrt(kappa) / (sqrt(kappa) + 1), and sqrt(T) = 2 kappa^2 / (1 - sqrt(tau)).
    /// </summary>
    public readonly bool IsTooSlow(double relativeResidual, long j)
    {
        // Tau is close to 1, so these forms avoid subtracting it from 1.
        double kappa = Kappa;
        double oneMinusTau = 1 / (Math.Sqrt(kappa) + 1);
        double tau = 1 - oneMinusTau;
        double oneMinusRootTau = oneMinusTau / (1 + Math.Sqrt(tau));

        // T itself overflows, so the logarithms are compared.
        double logRootT = Math.Log(2 * kappa / oneMinusRootTau) + Math.Log(kappa);
        return Math.Log(relativeResidual) > logRootT + j / 2.0 * Math.Log(tau);
    }
}
