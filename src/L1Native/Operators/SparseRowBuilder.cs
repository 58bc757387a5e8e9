using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>Collects a sparse matrix from rows that come one at a time, as from a query or a queue.</summary>
/// <param name="columns">The number of columns, or null for as many as the highest index needs.</param>
public sealed class SparseRowBuilder(int? columns = null)
{
    /// <summary>
    /// Rows are set aside in blocks of this many entries, so that no one array has to grow with them.
    /// </summary>
    private const int BlockEntries = 1 << 22;

    private readonly int mostColumns = Checked(columns) ?? Array.MaxLength - 1;
    private readonly List<SparseBlock> blocks = [];
    private readonly List<int> pointers = [0];
    private readonly List<int> openIndices = [];
    private readonly List<double> openValues = [];
    private int width = columns ?? 0;

    /// <summary>The number of rows so far.</summary>
    public int Rows { get; private set; }

    /// <summary>
    /// Copies a row. Its columns count from 0 and may come in any order, and entries in the same column are added.
    /// </summary>
    /// <exception cref="ArgumentException">The row is invalid. The builder then stays as it was.</exception>
    public void AddRow(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
    {
        Require.Length(indices.Length, values.Length, "The list of indices");
        Require.Within(indices, mostColumns, "column");

        int start = openIndices.Count;
        openIndices.AddRange(indices);
        openValues.AddRange(values);
        int kept = UnsortedEntries.SortAndMerge(
            CollectionsMarshal.AsSpan(openIndices)[start..],
            CollectionsMarshal.AsSpan(openValues)[start..]
        );
        CollectionsMarshal.SetCount(openIndices, start + kept);
        CollectionsMarshal.SetCount(openValues, start + kept);
        pointers.Add(start + kept);

        Rows++;
        if (kept > 0)
            width = Math.Max(width, openIndices[^1] + 1);
        if (openIndices.Count >= BlockEntries)
            CloseBlock();
    }

    /// <summary>
    /// The matrix of the rows so far. It is stored by columns, which fit fastest, unless it passes 2^31 entries.
    /// </summary>
    public SparseOperator Build()
    {
        CloseBlock();
        var byRows = new SparseStore([.. blocks.Select(block => block with { Length = width })], Rows, width);
        if (byRows.Entries > Array.MaxLength)
            return new SparseOperator(byRows, StorageOrder.RowMajor);

        var byColumns = (SparseStore)byRows.CopyColumns(Identity.Order(width), earlier: null);
        return new SparseOperator(byColumns, StorageOrder.ColumnMajor);
    }

    private static int? Checked(int? columns)
    {
        Require.NotNegative(columns ?? 0, "The number of columns");
        return columns;
    }

    private void CloseBlock()
    {
        blocks.Add(new SparseBlock(pointers.Count - 1, width, [.. pointers], [.. openIndices], [.. openValues]));
        pointers.RemoveRange(1, pointers.Count - 1);
        openIndices.Clear();
        openValues.Clear();
    }
}
