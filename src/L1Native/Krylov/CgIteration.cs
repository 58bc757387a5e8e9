namespace L1Native;

/// <summary>
/// The classical CG recurrence for Hbar y = -g, where Hbar = H + shift I. The paper's y_j is the iterate, r_j the
/// residual and p_j the direction. Only H p takes a product: H y and H r follow from it by recurrence.
/// </summary>
internal ref struct CgIteration
{
    /// <summary>The memory holds this many vectors: y, p and r, and H times each.</summary>
    public const int Buffers = 6;

    private readonly ISymmetricOperator h;
    private readonly double shift;
    private readonly Span<double> y;
    private readonly Span<double> hy;
    private readonly Span<double> p;
    private readonly Span<double> hp;
    private readonly Span<double> r;
    private readonly Span<double> hr;

    private readonly double firstRSquared;
    private double rSquared;
    private double ySquared;
    private double pSquared;

    /// <summary>p' Hbar p.</summary>
    private double pCurvature;

    /// <summary>Starts at y_0 = 0, r_0 = g and p_0 = -g.</summary>
    public CgIteration(ISymmetricOperator h, ReadOnlySpan<double> g, double shift, Span<double> memory)
    {
        this.h = h;
        this.shift = shift;
        y = Take(ref memory, g.Length);
        hy = Take(ref memory, g.Length);
        p = Take(ref memory, g.Length);
        hp = Take(ref memory, g.Length);
        r = Take(ref memory, g.Length);
        hr = Take(ref memory, g.Length);

        y.Clear();
        hy.Clear();
        g.CopyTo(r);
        Vectors.Scale(-1, g, p);
        firstRSquared = Vectors.SquaredNorm(g);
        rSquared = firstRSquared;
        pSquared = firstRSquared;

        MultiplyDirection();
        Stretch = Math.Sqrt(Vectors.SquaredNorm(hp) / pSquared);
    }

    public readonly ReadOnlySpan<double> Y => y;

    public readonly ReadOnlySpan<double> HY => hy;

    public readonly ReadOnlySpan<double> P => p;

    public readonly ReadOnlySpan<double> HP => hp;

    /// <summary>The largest |H v| / |v| among p_j, y_j and r_j.</summary>
    public double Stretch { get; private set; }

    /// <summary>|r_j| / |r_0|.</summary>
    public readonly double RelativeResidual => Math.Sqrt(rSquared / firstRSquared);

    public readonly bool IsFinite => double.IsFinite(rSquared);

    /// <summary>Whether y' Hbar y is below epsilon |y|^2.</summary>
    public readonly bool IterateHasCurvatureBelow(double epsilon) =>
        Vectors.Dot(y, hy) + shift * ySquared < epsilon * ySquared;

    /// <summary>Whether p' Hbar p is below epsilon |p|^2.</summary>
    public readonly bool DirectionHasCurvatureBelow(double epsilon) => pCurvature < epsilon * pSquared;

    /// <summary>Goes from j to j + 1. Each combination of vectors also gives the squared norm of its result.</summary>
    public void Advance()
    {
        // alpha_j = r_j' r_j / p_j' Hbar p_j
        double alpha = rSquared / pCurvature;

        // y_(j+1) = y_j + alpha_j p_j
        ySquared = Vectors.Combine(alpha, p, 1, y, y);
        double hySquared = Vectors.Combine(alpha, hp, 1, hy, hy);

        // r_(j+1) = r_j + alpha_j Hbar p_j
        double previousRSquared = rSquared;
        Vectors.AddScaled(alpha * shift, p, r);
        rSquared = Vectors.Combine(alpha, hp, 1, r, r);

        // beta_(j+1) = r_(j+1)' r_(j+1) / r_j' r_j
        double beta = rSquared / previousRSquared;

        // p_(j+1) = -r_(j+1) + beta_(j+1) p_j, and therefore H r_(j+1) = beta_(j+1) H p_j - H p_(j+1)
        pSquared = Vectors.Combine(-1, r, beta, p, p);
        hp.CopyTo(hr);
        MultiplyDirection();
        double hrSquared = Vectors.Combine(beta, hr, -1, hp, hr);

        double squaredStretch = double.MaxNumber(hySquared / ySquared, hrSquared / rSquared);
        squaredStretch = double.MaxNumber(squaredStretch, Vectors.SquaredNorm(hp) / pSquared);
        Stretch = Math.Sqrt(squaredStretch);
    }

    private void MultiplyDirection()
    {
        h.Apply(p, hp);
        pCurvature = Vectors.Dot(p, hp) + shift * pSquared;
    }

    private static Span<double> Take(scoped ref Span<double> memory, int length)
    {
        Span<double> taken = memory[..length];
        memory = memory[length..];
        return taken;
    }
}
