namespace L1Native;

/// <summary>
/// How many Lanczos steps a certificate takes. By Kuczynski and Wozniakowski's bound, the least Ritz value is within
/// epsilon / 2 of the least eigenvalue after 1 + ceil(log(c n / sigma^2) / 2 * sqrt(M / epsilon)) steps, except with
/// probability sigma. The projection's size says how many steps have been taken.
/// </summary>
internal struct LanczosBudget
{
    /// <summary>The bound's c, where M is given.</summary>
    private const double ConstantWithNorm = 2.75;

    /// <summary>The bound's c where M is estimated, which is larger because the estimate can fail too.</summary>
    private const double ConstantWithoutNorm = 25;

    /// <summary>
    /// A look at the least Ritz value costs a bisection, so the steps grow by a quarter between looks.
    /// </summary>
    private const int LookSpacingDivisor = 4;

    private readonly double epsilon;

    /// <summary>log(c n / sigma^2) / 2.</summary>
    private readonly double logFactor;

    /// <summary>M, once it is known.</summary>
    private double? normBound;
    private double steps;
    private int nextLook;

    public LanczosBudget(int n, double epsilon, double failureProbability, double? normBound)
    {
        this.epsilon = epsilon;
        this.normBound = normBound;
        double constant = normBound is null ? ConstantWithoutNorm : ConstantWithNorm;
        logFactor = Math.Log(constant * n / (failureProbability * failureProbability)) / 2;

        // Without M, a first stretch of 1 + ceil(logFactor) steps serves to estimate it.
        steps = StepsFor(normBound ?? epsilon);
    }

    public readonly bool AllowsStep(Tridiagonal projection) => projection.Size < steps;

    /// <summary>At the end of the first stretch, the largest Ritz value in size is at least half of |H|.</summary>
    public void EstimateNormIfDue(Tridiagonal projection)
    {
        if (normBound is not null || AllowsStep(projection))
            return;

        normBound = 2 * projection.Norm();
        steps = StepsFor(normBound.Value);
    }

    /// <summary>
    /// A certificate only needs the Ritz value's error to be less than its height above -epsilon. Where that gap is
    /// wider than epsilon / 2, the same bound asks for fewer steps, and they may have been taken already.
    /// </summary>
    public void ShortenIfPossible(Tridiagonal projection)
    {
        int stepsAfterFirst = projection.Size - 1;
        if (normBound is not double norm || stepsAfterFirst < nextLook)
            return;

        double gap = projection.Smallest() + epsilon;
        if (stepsAfterFirst >= logFactor * Math.Sqrt(norm / (2 * gap)))
            steps = projection.Size;
        nextLook = stepsAfterFirst + 1 + stepsAfterFirst / LookSpacingDivisor;
    }

    private readonly double StepsFor(double norm) => 1 + Math.Ceiling(logFactor * Math.Sqrt(norm / epsilon));
}
