namespace L1Native;

/// <summary>What the eigenvalue oracle concluded.</summary>
internal enum Verdict
{
    /// <summary>No eigenvalue is below -epsilon, except with the stated probability.</summary>
    Certified,

    /// <summary>A unit vector has curvature at most -epsilon / 2.</summary>
    DirectionFound,

    /// <summary>Interrupted, or a product was not finite.</summary>
    None,
}

/// <summary>
/// The paper's minimum eigenvalue oracle (MEO). It runs Lanczos from a random start, until a Ritz value reaches
/// -epsilon / 2 or the <see cref="LanczosBudget"/> is spent.
/// </summary>
/// <param name="stopsEarly">
/// Whether to certify sooner where the least Ritz value is well above 0. The paper's methods do not.
/// </param>
internal sealed class LanczosOracle(bool stopsEarly = false)
{
    /// <summary>
    /// Up to this order the basis is kept, in 32 MB at most, and new vectors are made orthogonal to it. Beyond it, a
    /// second pass rebuilds the direction.
    /// </summary>
    public const int LargestKeptBasis = 2048;

    /// <summary>The basis grows by doubling and by this many vectors more, so a short search allocates once.</summary>
    private const int SpareBasisVectors = 64;

    /// <summary>A coupling under this share of the matrix's norm may be nothing but rounding.</summary>
    private const double RoundingShare = 1e-15;

    /// <summary>How far a coupling must lie below the least that a hidden eigenvalue would cause.</summary>
    private const double HiddenEigenvalueMargin = 0.01;

    /// <summary>H in the Lanczos basis. Its eigenvalues are the Ritz values.</summary>
    private readonly Tridiagonal projection = new();
    private double[] basis = [];

    /// <summary>Returns the verdict, and the paper's lambdahat: the least curvature seen.</summary>
    /// <param name="h">H.</param>
    /// <param name="epsilon">The tolerance.</param>
    /// <param name="failureProbability">Sigma, the greatest chance of a false certificate.</param>
    /// <param name="normBound">M, a bound on |H|. Without one, it is estimated.</param>
    /// <param name="random">Draws the start.</param>
    /// <param name="direction">Receives the unit vector v with v'H v = lambdahat, if a direction is found.</param>
    public (Verdict Verdict, double Eigenvalue) Search(
        ISymmetricOperator h,
        double epsilon,
        double failureProbability,
        double? normBound,
        SeededRandom random,
        Span<double> direction
    )
    {
        int n = h.Size;
        if (n == 0)
            return (Verdict.Certified, double.PositiveInfinity);

        using var start = new Scratch(n);
        using var memory = new Scratch(LanczosIteration.Buffers * n);
        foreach (ref double entry in start.Span)
            entry = random.NextGaussian();
        var lanczos = new LanczosIteration(h, start.Span, memory.Span);
        var budget = new LanczosBudget(n, epsilon, failureProbability, normBound);
        projection.Clear();

        double pivot = 1;
        while (budget.AllowsStep(projection) && !BasisIsComplete(n))
        {
            (double diagonal, double coupling) = Step(ref lanczos);
            if (!double.IsFinite(diagonal + coupling) || h.IsInterrupted)
                return (Verdict.None, double.NaN);
            projection.Append(diagonal, coupling);

            // First output: a pivot that is not positive shows a Ritz value of at most -epsilon / 2.
            pivot = projection.Pivot(projection.Size - 1, -epsilon / 2, pivot);
            if (pivot <= 0)
                return (Verdict.DirectionFound, BuildDirection(h, start.Span, memory.Span, direction[..n]));

            if (IsBreakdown(coupling, n, epsilon, failureProbability))
                break;

            budget.EstimateNormIfDue(projection);
            if (stopsEarly)
                budget.ShortenIfPossible(projection);
        }

        // Second output: the certificate that no eigenvalue is below -epsilon.
        return (Verdict.Certified, projection.Smallest());
    }

    private static bool KeepsBasis(int n) => n <= LargestKeptBasis;

    /// <summary>After n steps the Ritz values are the eigenvalues, but only if the basis was kept orthogonal.</summary>
    private bool BasisIsComplete(int n) => KeepsBasis(n) && projection.Size >= n;

    private LanczosStep Step(ref LanczosIteration lanczos)
    {
        int n = lanczos.Current.Length;
        if (!KeepsBasis(n))
            return lanczos.Advance(basis: []);

        int kept = projection.Size;
        if (basis.Length < (kept + 1) * n)
            Array.Resize(ref basis, Math.Min(n, 2 * kept + SpareBasisVectors) * n);
        lanczos.Current.CopyTo(basis.AsSpan(kept * n));
        return lanczos.Advance(basis.AsSpan(0, (kept + 1) * n));
    }

    /// <summary>
    /// Whether the space is invariant, and so holds every distinct eigenvalue that could matter. A random start has
    /// about sigma / sqrt(n) or more of each eigenvector, so one below -epsilon would leave a coupling of the order of
    /// epsilon times that.
    /// </summary>
    private bool IsBreakdown(double coupling, int n, double epsilon, double failureProbability)
    {
        double rounding = RoundingShare * projection.Bound;
        double harmless = HiddenEigenvalueMargin * epsilon * failureProbability / Math.Sqrt(n);
        return coupling <= Math.Min(rounding, harmless);
    }

    /// <summary>Writes v, the unit Ritz vector of the smallest Ritz value, and returns v'H v.</summary>
    private double BuildDirection(ISymmetricOperator h, ReadOnlySpan<double> start, Span<double> memory, Span<double> v)
    {
        using var weights = new Scratch(projection.Size);
        projection.SmallestVector(weights.Span);

        v.Clear();
        if (KeepsBasis(v.Length))
            AddKeptBasis(weights.Span, v);
        else
            AddRegeneratedBasis(new LanczosIteration(h, start, memory), weights.Span, v);
        Vectors.Scale(1 / Vectors.Norm(v), v, v);

        Span<double> hv = memory[..v.Length];
        h.Apply(v, hv);
        return Vectors.Dot(v, hv);
    }

    private void AddKeptBasis(ReadOnlySpan<double> weights, Span<double> sum)
    {
        for (int k = 0; k < weights.Length; k++)
            Vectors.AddScaled(weights[k], basis.AsSpan(k * sum.Length, sum.Length), sum);
    }

    private static void AddRegeneratedBasis(LanczosIteration lanczos, ReadOnlySpan<double> weights, Span<double> sum)
    {
        for (int k = 0; k < weights.Length; k++)
        {
            if (k > 0)
                lanczos.Advance(basis: []);
            Vectors.AddScaled(weights[k], lanczos.Current, sum);
        }
    }
}
