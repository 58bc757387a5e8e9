using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// A dense matrix over the caller's doubles or floats, without a copy. Arithmetic is always in double precision.
/// </summary>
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
    public static DenseOperator FromRows(IReadOnlyList<double[]> rows) => WrapRows(rows);

    /// <inheritdoc cref="FromRows(IReadOnlyList{double[]})"/>
    [OverloadResolutionPriority(-1)]
    public static DenseOperator FromRows(IReadOnlyList<float[]> rows) => WrapRows(rows);

    /// <summary>Wraps a two-dimensional array, whose first index is the row.</summary>
    public static DenseOperator FromArray(double[,] values) => WrapGrid(values);

    /// <inheritdoc cref="FromArray(double[,])"/>
    public static DenseOperator FromArray(float[,] values) => WrapGrid(values);

    /// <summary>
    /// Writes out any operator as a dense matrix, by one product for each row or each column, whichever are fewer.
    /// </summary>
    public static DenseOperator CopyOf(ILinearOperator source)
    {
        ArgumentNullException.ThrowIfNull(source);
        int rows = source.Rows;
        int columns = source.Columns;
        Require.That(
            (long)rows * columns <= AlignedBuffer.MaxLength,
            $"A dense copy of {rows} x {columns} would not fit in one array."
        );

        ArraySegment<double> values = AlignedBuffer.Allocate<double>(rows * columns);
        if (columns <= rows)
            CopyByColumns(source, rows, columns, values);
        else
            CopyByRows(source, rows, columns, values);
        return new(values, rows, columns, StorageOrder.ColumnMajor);
    }

    /// <summary>Doubles that lie column after column are shared, and any others are copied.</summary>
    internal override MatrixOperator WithColumns(Dictionary<int, double[]> replacements)
    {
        List<ReadOnlyMemory<double>> columns = [];
        if (ByColumn && Store is DenseStore<double> doubles && Rows > 0)
        {
            foreach (ReadOnlyMemory<double> block in doubles.Blocks)
                columns.AddRange(Enumerable.Range(0, block.Length / Rows).Select(k => block.Slice(k * Rows, Rows)));
        }
        else
        {
            foreach (double[] entries in ReadColumns(Enumerable.Range(0, Columns)))
                columns.Add(entries.AsSpan().ToArray());
        }

        foreach ((int column, double[] entries) in replacements)
            columns[column] = entries;
        return FromBlocks(columns, Rows, Columns, StorageOrder.ColumnMajor);
    }

    private static DenseOperator WrapRows<T>(IReadOnlyList<T[]> rows)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(rows);
        int columns = rows.Count == 0 ? 0 : rows[0]?.Length ?? 0;
        var blocks = new ReadOnlyMemory<T>[rows.Count];
        for (int i = 0; i < blocks.Length; i++)
        {
            blocks[i] = rows[i]
                ?? throw new ArgumentNullException(nameof(rows), $"Row {i + 1} (counting from 1) is null.");

            // The test comes first so that the name is formatted only for a row that fails.
            if (blocks[i].Length != columns)
                Require.Length(blocks[i].Length, columns, $"Row {i + 1} (counting from 1)");
        }

        return new(Wrap(blocks, rows.Count, columns, StorageOrder.RowMajor), StorageOrder.RowMajor);
    }

    private static DenseOperator WrapGrid<T>(T[,] values)
        where T : unmanaged
    {
        ArgumentNullException.ThrowIfNull(values);
        Require.That(
            values.LongLength <= int.MaxValue,
            "An array of over 2^31 entries must be given as blocks or rows."
        );
        ReadOnlyMemory<T> entries = new GridMemory<T>(values).Memory;
        return new(
            Wrap([entries], values.GetLength(0), values.GetLength(1), StorageOrder.RowMajor),
            StorageOrder.RowMajor
        );
    }

    private static void CopyByColumns(ILinearOperator source, int rows, int columns, Span<double> columnMajor)
    {
        double[] unit = new double[columns];
        for (int j = 0; j < columns; j++)
        {
            unit[j] = 1;
            source.Apply(unit, columnMajor.Slice(j * rows, rows));
            unit[j] = 0;
        }
    }

    private static void CopyByRows(ILinearOperator source, int rows, int columns, Span<double> columnMajor)
    {
        double[] unit = new double[rows];
        double[] row = new double[columns];
        for (int i = 0; i < rows; i++)
        {
            unit[i] = 1;
            source.ApplyAdjoint(unit, row);
            unit[i] = 0;

            for (int j = 0; j < columns; j++)
                columnMajor[j * rows + i] = row[j];
        }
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
        bool wholeLines = true;
        foreach (ReadOnlyMemory<T> block in blocks)
        {
            entries += block.Length;
            wholeLines &= block.Length % Math.Max(1, length) == 0;
        }

        long expected = (long)rows * columns;
        Require.That(
            entries == expected,
            $"A {rows} x {columns} matrix was given {entries} values: expected {expected} entries."
        );
        Require.That(wholeLines, $"Each block must hold whole {LineName(order)}s of {length} entries.");
        return new(blocks, count, length);
    }
}
