namespace L1Native;

/// <summary>
/// The residual at which a fit stops unless the user names one, in the solver's units. It is small enough to pin down
/// the objective, well under the weakest penalty, and above rounding.
/// </summary>
/// <param name="spread">The size of a typical prediction.</param>
internal readonly struct DefaultTolerance(double spread)
{
    /// <summary>
    /// For the paper's methods. A weak point keeps entries as large as the root of this, which then cost about that
    /// share of the objective.
    /// </summary>
    public const double ForPaperMethods = 1e-8;

    /// <summary>A residual under this share of the spread may be nothing but rounding.</summary>
    private const double Rounding = 1e-12;

    /// <summary>One under this share is sure to be.</summary>
    private const double LastDigit = 1e-15;

    /// <summary>Without a penalty to compare with, the tolerance is this share of the spread.</summary>
    private const double UnpenalisedShare = 1e-10;

    /// <summary>
    /// The residual stays under this share of the weakest penalty, or it could hide which columns enter.
    /// </summary>
    private const double PenaltyShare = 1e-3;

    /// <summary>
    /// A residual r leaves the objective r^2 / (2 mu) too high, where mu is the least curvature on the support. With r
    /// at this share of sqrt(objective * curvature), that is under 1e-7 of the objective for a mu down to a thousandth
    /// of the mean curvature.
    /// </summary>
    private const double ObjectiveShare = 1e-5;

    /// <summary>What the rule asks about the current point. It asks only for what it needs.</summary>
    public interface IPoint
    {
        /// <summary>The weighted mean of the loss's second derivative.</summary>
        double MeanCurvature();

        /// <summary>The objective, above the least that the loss could be.</summary>
        double ExcessObjective();
    }

    /// <summary>The tightest tolerance worth asking for.</summary>
    public double Tightest => Rounding * spread;

    public double At(IPoint point, double weakestPenalty)
    {
        if (weakestPenalty == 0)
            return UnpenalisedShare * spread;

        double curvature = point.MeanCurvature();
        double objective = point.ExcessObjective();
        double forObjective = ObjectiveShare * Math.Sqrt(Math.Abs(objective * curvature));
        double tolerance = double.MinNumber(PenaltyShare * weakestPenalty, forObjective);
        return Math.Max(tolerance, Floor(weakestPenalty));
    }

    /// <summary>
    /// A very weak penalty may push the floor below the tightest tolerance, to the spread's last digit.
    /// </summary>
    public double Floor(double weakestPenalty) =>
        Math.Clamp(PenaltyShare * weakestPenalty, Math.Max(Rounding, LastDigit * spread), Tightest);
}
