namespace L1Native;

/// <summary>A dense matrix over the caller's doubles or floats, without a copy. Arithmetic is always in double precision.</summary>
public sealed class DenseOperator : MatrixOperator
{
    /// <summary>Wraps rows * columns doubles.</summary>
    public DenseOperator(ReadOnlyMemory<double> values, int rows, int columns, StorageOrder order)
        : this(Wrap([values], rows, columns, order), order) { }

    /// <summary>Wraps rows * columns floats: half the memory, and nearly twice the speed on large data.</summary>
    public DenseOperator(ReadOnlyMemory<float> values, int rows, int columns, StorageOrder order)
        : this(Wrap([values], rows, columns, order), order) { }

    private DenseOperator(LineStore store, StorageOrder order)
        : base(store, order) { }

    /// <summary>
    /// Wraps a matrix held in pieces, which lets it pass 2^31 entries. Each block holds whole columns if the order is
    /// column-major, else whole rows. The rows of a <c>double[][]</c> are such blocks.
    /// </summary>
    public static DenseOperator FromBlocks(
        IReadOnlyList<ReadOnlyMemory<double>> blocks,
        int rows,
        int columns,
        StorageOrder order
    ) => new(Wrap(blocks, rows, columns, order), order);

    /// <inheritdoc cref="FromBlocks(IReadOnlyList{ReadOnlyMemory{double}}, int, int, StorageOrder)"/>
    public static DenseOperator FromBlocks(
        IReadOnlyList<ReadOnlyMemory<float>> blocks,
        int rows,
        int columns,
        StorageOrder order
    ) => new(Wrap(blocks, rows, columns, order), order);

    /// <summary>Wraps an array of equally long rows.</summary>
    public static DenseOperator FromRows(IReadOnlyList<double[]> rows)
    {
        ArgumentNullException.ThrowIfNull(rows);
        int columns = rows.Count == 0 ? 0 : rows[0].Length;
        var blocks = new ReadOnlyMemory<double>[rows.Count];
        for (int i = 0; i < blocks.Length; i++)
        {
            blocks[i] = rows[i];
            if (blocks[i].Length != columns)
                Require.Length(blocks[i].Length, columns, $"Row {i + 1} (counting from 1)");
        }

        return FromBlocks(blocks, rows.Count, columns, StorageOrder.RowMajor);
    }

    /// <summary>Writes out any operator as a dense matrix, by one product for each row or each column, whichever are fewer.</summary>
    public static DenseOperator CopyOf(ILinearOperator source)
    {
        ArgumentNullException.ThrowIfNull(source);
        (int rows, int columns) = (source.Rows, source.Columns);
        Require.That(
            (long)rows * columns <= Array.MaxLength - 8,
            $"A dense copy of {rows} x {columns} would not fit in one array."
        );
        ArraySegment<double> values = AlignedBuffer.Allocate<double>(rows * columns);
        double[] unit = new double[Math.Min(rows, columns)],
            row = new double[columns];
        for (int line = 0; line < unit.Length; line++)
        {
            unit[line] = 1;
            if (columns <= rows)
                source.Apply(unit, values.AsSpan(line * rows, rows));
            else
                source.ApplyAdjoint(unit, row);
            for (int j = 0; j < columns && columns > rows; j++)
                values[j * rows + line] = row[j];
            unit[line] = 0;
        }

        return new(values, rows, columns, StorageOrder.ColumnMajor);
    }

    private static DenseStore<T> Wrap<T>(
        IReadOnlyList<ReadOnlyMemory<T>> blocks,
        int rows,
        int columns,
        StorageOrder order
    )
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(blocks);
        (int count, int length) = LineShape(rows, columns, order);
        long entries = 0;
        bool whole = true;
        foreach (ReadOnlyMemory<T> block in blocks)
            (entries, whole) = (entries + block.Length, whole && block.Length % Math.Max(1, length) == 0);
        Require.That(
            entries == (long)rows * columns,
            $"A {rows} x {columns} matrix was given {entries} values: expected {(long)rows * columns} entries."
        );
        Require.That(
            whole,
            $"Each block must hold whole {(order == StorageOrder.ColumnMajor ? "columns" : "rows")} of {length} entries."
        );
        return new(blocks, count, length);
    }
}
