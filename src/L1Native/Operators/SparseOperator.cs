using System.Runtime.CompilerServices;
using CSparse.Storage;

namespace L1Native;

/// <summary>
/// A sparse matrix in compressed columns (CSC) or rows (CSR), around the caller's arrays.
/// Indices count from 0 and ascend within a column or row. They are checked once, so they must not change afterwards.
/// </summary>
public sealed class SparseOperator : MatrixOperator
{
    /// <summary>
    /// Wraps a CSparse matrix. Nothing else uses CSparse, so a trimmed program without this call holds none of it.
    /// </summary>
    public SparseOperator(CompressedColumnStorage<double> matrix)
        : this(Checked(ArraysOf(matrix), StorageOrder.ColumnMajor), StorageOrder.ColumnMajor) { }

    internal SparseOperator(SparseStore store, StorageOrder order)
        : base(store, order) { }

    /// <summary>Wraps CSC arrays: column j's entries are those from pointers[j] up to pointers[j + 1].</summary>
    public static SparseOperator FromColumns(int rows, int columns, int[] pointers, int[] indices, double[] values) =>
        Wrap(rows, columns, StorageOrder.ColumnMajor, pointers, indices, values);

    /// <summary>Wraps CSR arrays: row i's entries are those from pointers[i] up to pointers[i + 1].</summary>
    public static SparseOperator FromRows(int rows, int columns, int[] pointers, int[] indices, double[] values) =>
        Wrap(rows, columns, StorageOrder.RowMajor, pointers, indices, values);

    /// <summary>
    /// Copies entries that come in any order into a CSC matrix. Entry k is values[k], in row rowIndices[k] and column
    /// columnIndices[k]. Entries in the same place are added.
    /// </summary>
    public static SparseOperator FromTriplets(
        int rows,
        int columns,
        ReadOnlySpan<int> rowIndices,
        ReadOnlySpan<int> columnIndices,
        ReadOnlySpan<double> values
    )
    {
        (int count, int length) = LineShape(rows, columns, StorageOrder.ColumnMajor);
        Require.Length(rowIndices.Length, values.Length, "The list of row indices");
        Require.Length(columnIndices.Length, values.Length, "The list of column indices");
        Require.Within(rowIndices, rows, "row");
        Require.Within(columnIndices, columns, "column");

        SparseBlock block = UnsortedEntries.Compress(count, length, columnIndices, rowIndices, values);
        return new(new SparseStore([block], count, length), StorageOrder.ColumnMajor);
    }

    /// <summary>
    /// Joins CSC blocks side by side, or CSR blocks downwards, without a copy. The whole may pass 2^31 entries.
    /// </summary>
    public static SparseOperator Join(IReadOnlyList<SparseOperator> blocks)
    {
        ArgumentNullException.ThrowIfNull(blocks);
        Require.That(blocks.Count > 0, "There are no blocks to join.");
        foreach (SparseOperator block in blocks)
            ArgumentNullException.ThrowIfNull(block, nameof(blocks));

        StorageOrder order = blocks[0].Order;
        int length = blocks[0].Store.Length;
        Require.That(
            blocks.All(block => block.Order == order && block.Store.Length == length),
            "Blocks to join must all be CSC with the same rows, or all CSR with the same columns."
        );

        SparseBlock[] joined = [.. blocks.SelectMany(block => ((SparseStore)block.Store).Blocks)];
        int count = blocks.Sum(block => block.Store.Count);
        return new(new SparseStore(joined, count, length), order);
    }

    /// <summary>
    /// Writes out the nonzeros of any operator. A matrix that is stored by columns keeps that order. Any other takes
    /// one product for each row or each column, whichever are fewer.
    /// </summary>
    public static SparseOperator CopyOf(ILinearOperator source)
    {
        ArgumentNullException.ThrowIfNull(source);
        if (source is InteractionOperator products)
            return new((SparseStore)products.Store.CopyColumns(Identity.Order(source.Columns), null), products.Order);

        bool isByColumn = source.Columns <= source.Rows || source is MatrixOperator { ByColumn: true };
        StorageOrder order = isByColumn ? StorageOrder.ColumnMajor : StorageOrder.RowMajor;
        (int count, int length) = LineShape(source.Rows, source.Columns, order);

        double[] line = new double[length];
        double[] unit = new double[count];
        int[] pointers = new int[count + 1];
        List<int> indices = [];
        List<double> values = [];
        for (int k = 0; k < count; k++)
        {
            unit[k] = 1;
            if (source is MatrixOperator { ByColumn: true } stored)
                stored.Store.Sum([k], default, [1], line);
            else if (isByColumn)
                source.Apply(unit, line);
            else
                source.ApplyAdjoint(unit, line);
            unit[k] = 0;

            AppendNonzeros(line, indices, values);
            pointers[k + 1] = indices.Count;
        }

        return Wrap(source.Rows, source.Columns, order, pointers, [.. indices], [.. values]);
    }

    /// <summary>The columns that store any entry, in order.</summary>
    [MethodImpl(Simd.Hot)]
    internal int[] ListOccupiedColumns()
    {
        var occupied = new List<int>();
        for (int column = 0; column < Columns; column++)
        {
            if (Store.EntriesIn(column, ByColumn) > 0)
                occupied.Add(column);
        }
        return [.. occupied];
    }

    /// <summary>The matrix of the occupied columns, which shares this one's values.</summary>
    internal SparseOperator WithoutEmptyColumns(int[] occupied)
    {
        SparseBlock DropLines(SparseBlock block)
        {
            int[] given = block.Pointers;
            int[] pointers = [0, .. given.Skip(1).Take(block.Count).Where((end, line) => end > given[line])];
            return new SparseBlock(pointers.Length - 1, Rows, pointers, block.Indices, block.Values);
        }

        SparseBlock Renumber(SparseBlock block)
        {
            int[] indices = block.Indices[..block.Pointers[block.Count]];
            foreach (ref int index in indices.AsSpan())
                index = occupied.AsSpan().BinarySearch(index);
            return new SparseBlock(block.Count, occupied.Length, block.Pointers, indices, block.Values);
        }

        (int count, int length) = LineShape(Rows, occupied.Length, Order);
        SparseBlock[] blocks = ((SparseStore)Store).Blocks;
        return new(
            new SparseStore(
                Array.ConvertAll(blocks, block => ByColumn ? DropLines(block) : Renumber(block)),
                count,
                length
            ),
            Order
        );
    }

    internal override MatrixOperator WithColumns(Dictionary<int, double[]> replacements)
    {
        var store = (SparseStore)(ByColumn ? Store : Store.CopyColumns(Identity.Order(Columns), earlier: null));
        int[] pointers = new int[Columns + 1];
        List<int> indices = [];
        List<double> values = [];
        for (int column = 0; column < Columns; column++)
        {
            if (replacements.TryGetValue(column, out double[]? entries))
            {
                AppendNonzeros(entries, indices, values);
            }
            else
            {
                indices.AddRange(store.Line(column).Indices);
                values.AddRange(store.Line(column).Values);
            }

            pointers[column + 1] = indices.Count;
        }

        return FromColumns(Rows, Columns, pointers, [.. indices], [.. values]);
    }

    private static void AppendNonzeros(double[] line, List<int> indices, List<double> values)
    {
        for (int i = 0; i < line.Length; i++)
        {
            if (line[i] == 0)
                continue;
            indices.Add(i);
            values.Add(line[i]);
        }
    }

    private static SparseOperator Wrap(
        int rows,
        int columns,
        StorageOrder order,
        int[] pointers,
        int[] indices,
        double[] values
    )
    {
        ArgumentNullException.ThrowIfNull(pointers);
        ArgumentNullException.ThrowIfNull(indices);
        ArgumentNullException.ThrowIfNull(values);
        (int count, int length) = LineShape(rows, columns, order);
        return new(Checked(new SparseBlock(count, length, pointers, indices, values), order), order);
    }

    private static SparseBlock ArraysOf(CompressedColumnStorage<double> matrix)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        return matrix is { ColumnPointers: { } pointers, RowIndices: { } indices, Values: { } values }
            ? new SparseBlock(matrix.ColumnCount, matrix.RowCount, pointers, indices, values)
            : throw new ArgumentException("The sparse matrix lacks its pointers, indices or values.");
    }

    /// <summary>
    /// A store over the matrix, after the checks that let the kernels trust its pointers and indices.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static SparseStore Checked(SparseBlock matrix, StorageOrder order)
    {
        (int count, int length, int[] pointers, int[] indices, double[] values) = matrix;
        string line = LineName(order);
        int stored = Math.Min(indices.Length, values.Length);
        Require.That(
            pointers.Length > count && pointers[0] == 0,
            $"A sparse matrix of {count} {line}s needs {count + 1L} pointers, starting at 0."
        );

        for (int k = 0; k < count; k++)
        {
            if (pointers[k + 1] < pointers[k] || pointers[k + 1] > stored)
                throw BadPointers(line, k, stored);

            int previous = -1;
            for (int e = pointers[k]; e < pointers[k + 1]; e++)
            {
                if (indices[e] <= previous || indices[e] >= length)
                    throw BadIndex(line, k, length, indices[e]);
                previous = indices[e];
            }
        }

        return new([matrix], count, length);
    }

    private static ArgumentException BadPointers(string line, int k, int stored) =>
        new($"The pointers of {line} {k} fall, or pass the {stored} entries given.");

    private static ArgumentException BadIndex(string line, int k, int length, int index) =>
        new($"The indices of {line} {k} must ascend from 0 to at most {length - 1}, but include {index}.");
}
