namespace L1Native;

/// <summary>Newton equations on the true Hessian at the current point: by Cholesky where the matrix can be formed, else by CG.</summary>
internal sealed class NewtonSystem(SolveState state)
{
    private readonly CholeskyFactor factor = new();

    public SupportHessian Hessian { get; } = new(state);

    /// <summary>Whether the Hessian could be formed, and has a Cholesky factor once its diagonal is shifted and stretched.</summary>
    public bool TryFactor(double shift, double stretch = 0)
    {
        ReadOnlySpan<double> matrix = state.Smooth.FormHessian();
        if (matrix.IsEmpty)
            return false;
        int order = Hessian.Size;
        using var diagonal = new Scratch(order);
        for (int k = 0; k < order; k++)
            diagonal.Span[k] = shift + stretch * Math.Abs(matrix[k * order + k]);
        state.Smooth.Work.Factorizations++;
        factor.Clear();
        return factor.Extend(matrix, order, Identity.Order(order), diagonal.Span);
    }

    /// <summary>
    /// Sets d near the solution of (H + shift I) d = -g: within <paramref name="accuracy"/> |g|, or as far as CG gets before it meets negative
    /// curvature or has taken <paramref name="maxProducts"/>. In every case d is a descent direction.
    /// </summary>
    public void Solve(ReadOnlySpan<double> g, double shift, double accuracy, int maxProducts, Span<double> d)
    {
        if (TryFactor(shift + 1e-300, 1e-13))
        {
            Vectors.Scale(-1, g, d);
            factor.Solve(d);
            return;
        }

        using Scratch residual = new(g.Length),
            direction = new(g.Length),
            product = new(g.Length);
        Span<double> r = residual.Span,
            p = direction.Span,
            hp = product.Span;
        d.Clear();
        g.CopyTo(r);
        Vectors.Scale(-1, g, p);
        double squared = Vectors.SquaredNorm(g),
            goal = accuracy * accuracy * squared;
        for (int k = 0; k < maxProducts && squared > goal && !Hessian.IsInterrupted; k++)
        {
            Hessian.Apply(p, hp);
            Vectors.AddScaled(shift, p, hp);
            double curvature = Vectors.Dot(p, hp),
                before = squared;
            if (!(curvature > 0))
            {
                // Go on along p as if its curvature were reflected, which leaves a saddle rather than nearing it.
                Vectors.AddScaled(curvature < 0 ? Math.Min(squared / -curvature, 1e8) : 1, p, d);
                return;
            }

            Vectors.AddScaled(squared / curvature, p, d);
            squared = Vectors.Combine(squared / curvature, hp, 1, r, r);
            Vectors.Combine(-1, r, squared / before, p, p);
        }
    }
}
