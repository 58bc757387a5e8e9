namespace L1Native.Bench.Paper;

/// <summary>
/// A function that reports half its true Hessian, to test one account of the paper's iteration counts.
/// </summary>
public sealed class HalfHessian(ISmoothFunction function) : ISmoothFunction
{
    public int Dimension => function.Dimension;

    public double Value(ReadOnlySpan<double> x) => function.Value(x);

    public void Gradient(ReadOnlySpan<double> x, Span<double> result) => function.Gradient(x, result);

    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        function.HessianVector(x, vector, result);
        Tensor.Divide(result, 2, result);
    }
}
