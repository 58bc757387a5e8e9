namespace L1Native;

/// <summary>
/// A twice differentiable function f, convex or not. <see cref="DerivativeCheck"/> tests an implementation.
/// </summary>
public interface ISmoothFunction
{
    /// <summary>The length of x.</summary>
    int Dimension { get; }

    /// <summary>f(x). Return infinity outside the domain, and the solver takes a shorter step.</summary>
    double Value(ReadOnlySpan<double> x);

    /// <summary>Overwrites <paramref name="result"/> with the gradient at x.</summary>
    void Gradient(ReadOnlySpan<double> x, Span<double> result);

    /// <summary>
    /// Overwrites <paramref name="result"/> with the Hessian at x times <paramref name="vector"/>. It is optional:
    /// without it, the solver takes differences of gradients, and its certificate says so.
    /// </summary>
    /// <exception cref="NotSupportedException">The function has no such product.</exception>
    void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result) =>
        throw SmoothFunction.NoHessian();
}
