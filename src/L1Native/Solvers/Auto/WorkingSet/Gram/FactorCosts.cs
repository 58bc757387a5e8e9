namespace L1Native;

/// <summary>
/// What it costs to bring a Cholesky factor up to a new support, in multiply-adds at the speed of a sweep.
/// </summary>
/// <param name="Size">The entries of the new support.</param>
/// <param name="Missing">Those that the factor lacks.</param>
/// <param name="Surplus">The entries that the factor has, but the support does not.</param>
internal readonly record struct FactorCosts(double Size, double Missing, double Surplus)
{
    /// <summary>
    /// A factorisation takes a sixth of the cube, and being blocked runs four times as fast as a sweep.
    /// </summary>
    private const double FreshDivisor = 24;
    private const double FreshOverhead = 4;

    /// <summary>New rows are blocked too. Removing one takes rotations, which are not.</summary>
    private const double AppendDivisor = 6;
    private const double RemoveDivisor = 2;
    private const double UpdateOverhead = 20;

    public double Fresh => Size * Size * (Size / FreshDivisor + FreshOverhead);

    public double Update
    {
        get
        {
            double appending = Missing * (Size / AppendDivisor + UpdateOverhead);
            double removing = Surplus * (Size / RemoveDivisor + UpdateOverhead);
            return Size * (appending + removing);
        }
    }

    public double Least => Math.Min(Update, Fresh);
}
