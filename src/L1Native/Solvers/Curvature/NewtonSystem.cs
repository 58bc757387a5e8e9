namespace L1Native;

/// <summary>
/// Newton equations on the true Hessian at the current point: by Cholesky where the matrix can be formed, else by CG.
/// </summary>
internal sealed class NewtonSystem(SolveState state)
{
    /// <summary>
    /// Stretching the diagonal by this share, and shifting it a trace, lets a singular Hessian factor.
    /// </summary>
    private const double Jitter = 1e-13;
    private const double TraceShift = 1e-300;

    /// <summary>Nearly zero negative curvature must not give an infinite step.</summary>
    private const double LongestReflectedStep = 1e8;

    private readonly CholeskyFactor factor = new();

    public SupportHessian Hessian { get; } = new(state);

    /// <summary>
    /// Whether the Hessian could be formed, and has a Cholesky factor once its diagonal is shifted and stretched.
    /// </summary>
    public bool TryFactor(double shift, double stretch = 0)
    {
        ReadOnlySpan<double> matrix = state.Objective.FormHessian();
        if (matrix.IsEmpty)
            return false;

        int order = Hessian.Size;
        using var added = new Scratch(order);
        for (int k = 0; k < order; k++)
            added.Span[k] = shift + stretch * Math.Abs(matrix[k * order + k]);

        state.Objective.Work.Factorizations++;
        factor.Clear();
        return factor.Extend(matrix, order, Identity.Order(order), added.Span);
    }

    /// <summary>
    /// Sets d near the solution of (H + shift I) d = -g: within <paramref name="accuracy"/> |g|, or as far as CG gets
    /// before it meets negative curvature or has taken <paramref name="maxProducts"/>. In every case d is a descent
    /// direction.
    /// </summary>
    public void Solve(ReadOnlySpan<double> g, double shift, double accuracy, int maxProducts, Span<double> d)
    {
        if (TryFactor(shift + TraceShift, Jitter))
        {
            Vectors.Scale(-1, g, d);
            factor.Solve(d);
        }
        else
        {
            SolveByConjugateGradients(g, shift, accuracy, maxProducts, d);
        }
    }

    private void SolveByConjugateGradients(
        ReadOnlySpan<double> g,
        double shift,
        double accuracy,
        int maxProducts,
        Span<double> d
    )
    {
        using var residual = new Scratch(g.Length);
        using var direction = new Scratch(g.Length);
        using var product = new Scratch(g.Length);
        d.Clear();
        g.CopyTo(residual.Span);
        Vectors.Scale(-1, g, direction.Span);

        double squaredResidual = Vectors.SquaredNorm(g);
        double goal = accuracy * accuracy * squaredResidual;
        for (int k = 0; k < maxProducts && squaredResidual > goal && !Hessian.IsInterrupted; k++)
        {
            Hessian.Apply(direction.Span, product.Span);
            Vectors.AddScaled(shift, direction.Span, product.Span);
            double curvature = Vectors.Dot(direction.Span, product.Span);
            if (!(curvature > 0))
            {
                // Going on as if the curvature were reflected leaves a saddle, rather than nearing it.
                double reflected = curvature < 0 ? Math.Min(squaredResidual / -curvature, LongestReflectedStep) : 1;
                Vectors.AddScaled(reflected, direction.Span, d);
                return;
            }

            double step = squaredResidual / curvature;
            double before = squaredResidual;
            Vectors.AddScaled(step, direction.Span, d);
            squaredResidual = Vectors.Combine(step, product.Span, 1, residual.Span, residual.Span);
            Vectors.Combine(-1, residual.Span, squaredResidual / before, direction.Span, direction.Span);
        }
    }
}
