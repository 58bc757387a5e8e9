namespace L1Native;

/// <summary>An operator given by two functions, each of which overwrites its second argument.</summary>
public sealed class CallbackOperator : ILinearOperator
{
    private readonly Action<ReadOnlySpan<double>, Span<double>> apply;
    private readonly Action<ReadOnlySpan<double>, Span<double>> applyAdjoint;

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

        Rows = rows;
        Columns = columns;
        this.apply = apply;
        this.applyAdjoint = applyAdjoint;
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
    public bool IsThreadSafe { get; init; }

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        x = Require.Product(this, x, result);
        apply(x, result);
    }

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        y = Require.AdjointProduct(this, y, result);
        applyAdjoint(y, result);
    }
}
