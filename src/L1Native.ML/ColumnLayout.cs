using System.Numerics;

namespace L1Native.ML;

/// <summary>Turns ML.NET's rows into columns, on which regression is fastest.</summary>
internal static class ColumnLayout<T>
    where T : struct, IFloatingPoint<T>
{
    /// <summary>A sparse entry takes a double and an index: the room of three dense floats.</summary>
    private const int SparseCost = 3;

    private delegate void EntryAction(int row, int column, T value);

    /// <summary>Builds a dense or a sparse matrix, whichever is smaller.</summary>
    public static MatrixOperator From(List<VBuffer<T>> rows, int columns)
    {
        int[] columnLengths = new int[columns];
        ForEachNonzero(rows, (_, column, _) => columnLengths[column]++);
        long nonzeros = columnLengths.Sum(length => (long)length);

        if (SparseCost * nonzeros >= (long)rows.Count * columns)
            return Dense(rows, columns);
        if (nonzeros <= Array.MaxLength)
            return Sparse(rows, columnLengths);
        throw new ArgumentException(
            $"The data has {nonzeros} sparse entries, but one array holds at most {Array.MaxLength}."
        );
    }

    /// <summary>Each column is a block of its own, so the matrix may have more entries than one array holds.</summary>
    private static DenseOperator Dense(List<VBuffer<T>> rows, int columns)
    {
        T[][] entries = [.. Enumerable.Range(0, columns).Select(_ => new T[rows.Count])];
        ForEachNonzero(rows, (row, column, value) => entries[column][row] = value);

        ReadOnlyMemory<T>[] blocks = Array.ConvertAll(entries, column => new ReadOnlyMemory<T>(column));
        return blocks is ReadOnlyMemory<float>[] singles
            ? DenseOperator.FromBlocks(singles, rows.Count, columns, StorageOrder.ColumnMajor)
            : DenseOperator.FromBlocks(
                (ReadOnlyMemory<double>[])(object)blocks,
                rows.Count,
                columns,
                StorageOrder.ColumnMajor
            );
    }

    private static SparseOperator Sparse(List<VBuffer<T>> rows, int[] columnLengths)
    {
        int columns = columnLengths.Length;
        int[] pointers = new int[columns + 1];
        for (int column = 0; column < columns; column++)
            pointers[column + 1] = pointers[column] + columnLengths[column];

        int[] freeSlots = [.. pointers];
        int[] rowIndices = new int[pointers[^1]];
        double[] values = new double[pointers[^1]];
        ForEachNonzero(rows, (row, column, value) =>
        {
            int slot = freeSlots[column];
            rowIndices[slot] = row;
            values[slot] = double.CreateTruncating(value);
            freeSlots[column] = slot + 1;
        });
        return SparseOperator.FromColumns(rows.Count, columns, pointers, rowIndices, values);
    }

    private static void ForEachNonzero(List<VBuffer<T>> rows, EntryAction visit)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            VBuffer<T> vector = rows[row];
            ReadOnlySpan<T> values = vector.GetValues();
            ReadOnlySpan<int> indices = vector.GetIndices();
            for (int k = 0; k < values.Length; k++)
            {
                if (!T.IsZero(values[k]))
                    visit(row, vector.IsDense ? k : indices[k], values[k]);
            }
        }
    }
}
