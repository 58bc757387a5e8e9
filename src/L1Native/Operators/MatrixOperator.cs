namespace L1Native;

/// <summary>How a matrix's entries lie in memory.</summary>
public enum StorageOrder
{
    /// <summary>Column after column (Fortran order, CSC). Regression is fastest on this.</summary>
    ColumnMajor,

    /// <summary>Row after row (C order, CSR).</summary>
    RowMajor,
}

/// <summary>
/// A matrix whose columns can be read: dense, sparse, or products of factors. It wraps the caller's memory, which must
/// not change while it is in use.
/// </summary>
public abstract class MatrixOperator : ILinearOperator
{
    private protected MatrixOperator(LineStore store, StorageOrder order)
    {
        Require.That(
            order is StorageOrder.ColumnMajor or StorageOrder.RowMajor,
            "The storage order is neither column-major nor row-major."
        );
        Store = store;
        Order = order;
    }

    /// <inheritdoc/>
    public int Rows => ByColumn ? Store.Length : Store.Count;

    /// <inheritdoc/>
    public int Columns => ByColumn ? Store.Count : Store.Length;

    /// <summary>How the entries lie in memory.</summary>
    public StorageOrder Order { get; }

    /// <summary>
    /// The number of entries held: all of a dense matrix's, and a sparse one's nonzeros. For products it is the number
    /// that a copy would hold.
    /// </summary>
    public long StoredEntries => Store.Entries;

    bool ILinearOperator.IsThreadSafe => true;

    internal LineStore Store { get; }

    internal bool ByColumn => Order == StorageOrder.ColumnMajor;

    /// <summary>Whether a working set's columns must be copied before the solver can work on them.</summary>
    internal bool NeedsCopies => !ByColumn || Store is InteractionStore { IsSparse: true };

    /// <inheritdoc cref="DenseOperator.FromArray(double[,])"/>
    public static implicit operator MatrixOperator(double[,] values) => DenseOperator.FromArray(values);

    /// <inheritdoc cref="DenseOperator.FromArray(double[,])"/>
    public static implicit operator MatrixOperator(float[,] values) => DenseOperator.FromArray(values);

    /// <inheritdoc cref="DenseOperator.FromRows(IReadOnlyList{double[]})"/>
    public static implicit operator MatrixOperator(float[][] rows) => DenseOperator.FromRows(rows);

    /// <inheritdoc/>
    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        x = Require.Product(this, x, result);
        using MemoryLease lease = LeaseFor(result);
        if (ByColumn)
            Store.Sum(default, default, x, result);
        else
            Store.Dot(default, default, x, result);
    }

    /// <inheritdoc/>
    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        y = Require.AdjointProduct(this, y, result);
        using MemoryLease lease = LeaseFor(result);
        if (ByColumn)
            Store.Dot(default, default, y, result);
        else
            Store.Sum(default, default, y, result);
    }

    internal double EntryAt(int row, int column) => ByColumn ? Store.EntryAt(column, row) : Store.EntryAt(row, column);

    /// <summary>Each of some columns in turn, in one buffer that the next overwrites.</summary>
    internal IEnumerable<double[]> ReadColumns(IEnumerable<int> columns)
    {
        // Rows give up a few columns at a time, so that each copy is a small share of the matrix.
        const int LeastPasses = 16;
        const int MostColumnsPerPass = 64;
        int columnsPerPass = Math.Clamp(Columns / LeastPasses, 1, MostColumnsPerPass);
        double[] entries = new double[Rows];
        foreach (int[] some in columns.Chunk(columnsPerPass))
        {
            LineStore store = ByColumn ? Store : Store.CopyColumns(some, earlier: null);
            for (int k = 0; k < some.Length; k++)
            {
                store.Sum([ByColumn ? some[k] : k], default, [1], entries);
                yield return entries;
            }
        }
    }

    /// <summary>The same matrix, stored by columns, with some of them replaced.</summary>
    internal abstract MatrixOperator WithColumns(Dictionary<int, double[]> replacements);

    /// <summary>Keeps the entries readable during a product, whose result must not overwrite them.</summary>
    internal MemoryLease LeaseFor(ReadOnlySpan<double> result)
    {
        Require.That(!Store.Overlaps(result), "The result overlaps the matrix's own entries.");
        return Store.Lease();
    }

    /// <summary>How many lines a matrix is stored as, and how long each is.</summary>
    private protected static (int Count, int Length) LineShape(int rows, int columns, StorageOrder order)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(rows);
        ArgumentOutOfRangeException.ThrowIfNegative(columns);
        return order == StorageOrder.ColumnMajor ? (columns, rows) : (rows, columns);
    }

    /// <summary>What messages call one line.</summary>
    private protected static string LineName(StorageOrder order) =>
        order == StorageOrder.ColumnMajor ? "column" : "row";
}
