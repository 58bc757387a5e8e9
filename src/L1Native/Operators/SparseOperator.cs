using System.Runtime.CompilerServices;
using CSparse.Storage;

namespace L1Native;

/// <summary>
/// A sparse matrix in compressed columns (CSC) or rows (CSR), on CSparse's storage and without a copy.
/// Indices count from 0 and ascend within a column or row. They are checked once, so they must not change afterwards.
/// </summary>
public sealed class SparseOperator : MatrixOperator
{
    /// <summary>Wraps a CSparse matrix.</summary>
    public SparseOperator(CompressedColumnStorage<double> matrix)
        : this(Checked(matrix, StorageOrder.ColumnMajor), StorageOrder.ColumnMajor) { }

    private SparseOperator(SparseStore store, StorageOrder order)
        : base(store, order) { }

    /// <summary>Wraps CSC arrays: column j's entries are those from pointers[j] up to pointers[j + 1].</summary>
    public static SparseOperator FromColumns(int rows, int columns, int[] pointers, int[] indices, double[] values) =>
        Wrap(rows, columns, StorageOrder.ColumnMajor, pointers, indices, values);

    /// <summary>Wraps CSR arrays: row i's entries are those from pointers[i] up to pointers[i + 1].</summary>
    public static SparseOperator FromRows(int rows, int columns, int[] pointers, int[] indices, double[] values) =>
        Wrap(rows, columns, StorageOrder.RowMajor, pointers, indices, values);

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

        CompressedColumnStorage<double>[] joined = [.. blocks.SelectMany(block => ((SparseStore)block.Store).Blocks)];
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
        CompressedColumnStorage<double> DropLines(CompressedColumnStorage<double> block)
        {
            int[] given = block.ColumnPointers;
            int[] pointers = [0, .. given.Skip(1).Take(block.ColumnCount).Where((end, line) => end > given[line])];
            return SparseStore.Wrap(pointers.Length - 1, Rows, pointers, block.RowIndices, block.Values);
        }

        CompressedColumnStorage<double> Renumber(CompressedColumnStorage<double> block)
        {
            int[] indices = block.RowIndices[..block.ColumnPointers[block.ColumnCount]];
            foreach (ref int index in indices.AsSpan())
                index = occupied.AsSpan().BinarySearch(index);
            return SparseStore.Wrap(block.ColumnCount, occupied.Length, block.ColumnPointers, indices, block.Values);
        }

        (int count, int length) = LineShape(Rows, occupied.Length, Order);
        CompressedColumnStorage<double>[] blocks = ((SparseStore)Store).Blocks;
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
        CompressedColumnStorage<double> matrix = SparseStore.Wrap(count, length, pointers, indices, values);
        return new(Checked(matrix, order), order);
    }

    /// <summary>
    /// A store over the matrix, after the checks that let the kernels trust its pointers and indices.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static SparseStore Checked(CompressedColumnStorage<double> matrix, StorageOrder order)
    {
        ArgumentNullException.ThrowIfNull(matrix);
        if (matrix is not { ColumnPointers: { } pointers, RowIndices: { } indices, Values: { } values })
            throw new ArgumentException("The sparse matrix lacks its pointers, indices or values.");

        string line = LineName(order);
        int count = matrix.ColumnCount;
        int length = matrix.RowCount;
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
