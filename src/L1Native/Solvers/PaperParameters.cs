namespace L1Native;

/// <summary>
/// The constants of HPGNCM and PGN2CM. The defaults are those of the paper's Student's t experiments.
/// </summary>
public sealed record PaperParameters
{
    private const double HpgncmBeta = 3;
    private const double Pgn2cmBeta = 2.75;
    private const double UsualDecrease = 1e-4;

    /// <summary>
    /// Beta &gt; 1. A proximal step tries lengths 1, 1 / beta, 1 / beta^2 and so on. By default 3 for HPGNCM, and 2.75
    /// for PGN2CM.
    /// </summary>
    public double? Beta { get; init; }

    /// <summary>
    /// Eta-bar, in (0, 1). A proximal step of length 1 / t must gain more than this times |G_t|^2 / t.
    /// </summary>
    public double ProximalDecrease { get; init; } = 0.475;

    /// <summary>
    /// Eta, in (0, 1/2) for HPGNCM and (0, (1 - zeta) / 2) for PGN2CM. A step s d must gain more than this times s^2
    /// eps_h |d|^2 (Newton) or s^2 |d|^3 (negative curvature). By default 1e-4, or (1 - zeta) / 4 for PGN2CM if that is
    /// less.
    /// </summary>
    public double? Decrease { get; init; }

    /// <summary>Theta, in (0, 1), by which a Newton-CG step shrinks.</summary>
    public double NewtonBacktrack { get; init; } = 0.75;

    /// <summary>Theta, in (0, 1), by which a step along the oracle's direction shrinks.</summary>
    public double CurvatureBacktrack { get; init; } = 0.3;

    /// <summary>Zeta, in (0, 1). Capped CG stops once its residual has fallen by zeta / (3 kappa).</summary>
    public double Zeta { get; init; } = 0.999;

    /// <summary>Delta, in [0, 1]. The Newton equation's shift is tau |g|^delta.</summary>
    public double Delta { get; init; } = 1;

    /// <summary>
    /// If null, tau is the experiments' 2 eps_h / min(1, |g|^delta), which leaves the theory's interval where |g| &gt;
    /// 1. A number, at least 1, gives the theory's tau = 2 TauHat eps_h / |g|^delta.
    /// </summary>
    public double? TauHat { get; init; }

    /// <summary>Sigma, in (0, 1): the most that the chance of a false certificate from the oracle may be.</summary>
    public double OracleFailureProbability { get; init; } = 0.01;

    /// <summary>M &gt; 0, a bound on the Hessian's norm everywhere. If null, it is estimated.</summary>
    public double? HessianNormBound { get; init; }

    internal double BetaFor(Method method) => Beta ?? (method == Method.Pgn2cm ? Pgn2cmBeta : HpgncmBeta);

    internal double DecreaseFor(Method method) => Decrease ?? Math.Min(DecreaseCeiling(method) / 2, UsualDecrease);

    internal void Validate(Method method)
    {
        double beta = BetaFor(method);
        Require.Value(beta is > 1 and < double.PositiveInfinity, beta, "Beta", "finite and above 1");
        RequireFraction(ProximalDecrease, "The proximal decrease, eta-bar,");
        RequireFraction(NewtonBacktrack, "The Newton backtrack, theta,");
        RequireFraction(CurvatureBacktrack, "The curvature backtrack, theta,");
        RequireFraction(Zeta, "Zeta");
        RequireFraction(OracleFailureProbability, "The oracle's failure probability");

        double decrease = DecreaseFor(method);
        string range = method == Method.Pgn2cm ? "between 0 and (1 - zeta) / 2" : "between 0 and 1/2";
        Require.Value(decrease > 0 && decrease < DecreaseCeiling(method), decrease, "The decrease, eta,", range);

        Require.Value(Delta is >= 0 and <= 1, Delta, "Delta", "from 0 to 1");
        if (TauHat is double tau)
            Require.Value(tau is >= 1 and < double.PositiveInfinity, tau, "Tau-hat", "finite and at least 1");
        if (HessianNormBound is double bound)
            Require.Positive(bound, "The Hessian's norm bound");
    }

    private static void RequireFraction(double value, string name) =>
        Require.Value(value is > 0 and < 1, value, name, "between 0 and 1");

    private double DecreaseCeiling(Method method) => method == Method.Pgn2cm ? (1 - Zeta) / 2 : 0.5;
}
