namespace L1Native;

/// <summary>How a matrix's entries lie in memory.</summary>
public enum StorageOrder
{
    /// <summary>Column after column (Fortran order, CSC). Regression is fastest on this.</summary>
    ColumnMajor,

    /// <summary>Row after row (C order, CSR).</summary>
    RowMajor,
}

/// <summary>A stored matrix, dense or sparse. It wraps the caller's memory, which must not change while it is in use.</summary>
public abstract class MatrixOperator : ILinearOperator
{
    private protected MatrixOperator(LineStore store, StorageOrder order)
    {
        Require.That(
            order is StorageOrder.ColumnMajor or StorageOrder.RowMajor,
            "The storage order is neither column-major nor row-major."
        );
        (Store, Order) = (store, order);
    }

    /// <inheritdoc/>
    public int Rows => ByColumn ? Store.Length : Store.Count;

    /// <inheritdoc/>
    public int Columns => ByColumn ? Store.Count : Store.Length;

    /// <summary>How the entries lie in memory.</summary>
    public StorageOrder Order { get; }

    /// <summary>The number of entries held: all of a dense matrix's, and a sparse one's nonzeros.</summary>
    public long StoredEntries => Store.Entries;

    internal LineStore Store { get; }

    internal bool ByColumn => Order == StorageOrder.ColumnMajor;

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        Require.ProductSizes(this, x.Length, result.Length);
        if (ByColumn)
            Store.Sum(default, default, x, result);
        else
            Store.Dot(default, default, x, result);
    }

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        Require.ProductSizes(this, result.Length, y.Length);
        if (ByColumn)
            Store.Dot(default, default, y, result);
        else
            Store.Sum(default, default, y, result);
    }

    private protected static (int Count, int Length) LineShape(int rows, int columns, StorageOrder order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        return order == StorageOrder.ColumnMajor ? (columns, rows) : (rows, columns);
    }
}
