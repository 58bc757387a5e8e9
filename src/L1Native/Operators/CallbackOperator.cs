namespace L1Native;

/// <summary>An operator given by two functions, each of which overwrites its second argument.</summary>
public sealed class CallbackOperator : ILinearOperator
{
    private readonly Action<ReadOnlySpan<double>, Span<double>> apply,
        applyAdjoint;

    /// <summary>Wraps the products A x and A' y.</summary>
    public CallbackOperator(
        int rows,
        int columns,
        Action<ReadOnlySpan<double>, Span<double>> apply,
        Action<ReadOnlySpan<double>, Span<double>> applyAdjoint
    )
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        ArgumentNullException.ThrowIfNull(apply);
        ArgumentNullException.ThrowIfNull(applyAdjoint);
        (Rows, Columns, this.apply, this.applyAdjoint) = (rows, columns, apply, applyAdjoint);
    }

    /// <inheritdoc/>
    public int Rows { get; }

    /// <inheritdoc/>
    public int Columns { get; }

    /// <inheritdoc/>
    public double? NormBound { get; init; }

    /// <inheritdoc/>
    public bool HasOrthonormalRows { get; init; }

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        Require.ProductSizes(this, x.Length, result.Length);
        apply(x, result);
    }

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        Require.ProductSizes(this, result.Length, y.Length);
        applyAdjoint(y, result);
    }
}
