namespace L1Native;

/// <summary>A smooth function given by delegates. Those that take a result span overwrite it.</summary>
public sealed class SmoothFunction : ISmoothFunction
{
    private readonly Func<ReadOnlySpan<double>, double> value;
    private readonly Action<ReadOnlySpan<double>, Span<double>> gradient;
    private readonly Action<ReadOnlySpan<double>, ReadOnlySpan<double>, Span<double>> hessianVector;

    /// <summary>Wraps x => f(x) and (x, result) => gradient. The solver takes differences for the Hessian.</summary>
    public SmoothFunction(
        int dimension,
        Func<ReadOnlySpan<double>, double> value,
        Action<ReadOnlySpan<double>, Span<double>> gradient
    )
        : this(dimension, value, gradient, (_, _, _) => throw NoHessian()) { }

    /// <summary>Wraps x => f(x), (x, result) => gradient, and (x, vector, result) => Hessian times vector.</summary>
    public SmoothFunction(
        int dimension,
        Func<ReadOnlySpan<double>, double> value,
        Action<ReadOnlySpan<double>, Span<double>> gradient,
        Action<ReadOnlySpan<double>, ReadOnlySpan<double>, Span<double>> hessianVector
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(dimension);
        ArgumentNullException.ThrowIfNull(value);
        ArgumentNullException.ThrowIfNull(gradient);
        ArgumentNullException.ThrowIfNull(hessianVector);
        Dimension = dimension;
        this.value = value;
        this.gradient = gradient;
        this.hessianVector = hessianVector;
    }

    /// <inheritdoc/>
    public int Dimension { get; }

    /// <inheritdoc/>
    public double Value(ReadOnlySpan<double> x) => value(x);

    /// <inheritdoc/>
    public void Gradient(ReadOnlySpan<double> x, Span<double> result) => gradient(Require.ApartFrom(x, result), result);

    /// <inheritdoc/>
    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result) =>
        hessianVector(Require.ApartFrom(x, result), Require.ApartFrom(vector, result), result);

    internal static NotSupportedException NoHessian() => new("The function has no Hessian-vector product.");

    /// <summary>Returns whether a function has a Hessian product, and if so takes it.</summary>
    internal static bool TryHessianVector(
        ISmoothFunction function,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> vector,
        Span<double> result
    )
    {
        try
        {
            function.HessianVector(x, vector, result);
            return true;
        }
        catch (NotSupportedException)
        {
            return false;
        }
    }
}
