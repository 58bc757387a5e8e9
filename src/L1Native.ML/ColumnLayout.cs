using System.Numerics;

namespace L1Native.ML;

/// <summary>Turns ML.NET's rows into columns, on which regression is fastest.</summary>
internal static class ColumnLayout<T>
    where T : struct, IFloatingPoint<T>
{
    /// <summary>A sparse entry takes a double and an index: the room of three dense floats.</summary>
    private const int SparseCost = 3;

    private delegate void EntryAction(int row, int column, T value);

    /// <summary>
    /// Builds a dense or a sparse matrix, whichever is smaller. If the limit ends that, it has no entries.
    /// </summary>
    public static MatrixOperator From(List<VBuffer<T>> rows, int columns, ReadingLimit limit) =>
        TryBuild(rows, columns, limit)
        ?? SparseOperator.FromColumns(
            rows.Count,
            columns,
            new int[columns + 1],
            Array.Empty<int>(),
            Array.Empty<double>()
        );

    private static MatrixOperator? TryBuild(List<VBuffer<T>> rows, int columns, ReadingLimit limit)
    {
        int[] columnLengths = new int[columns];
        ForEachNonzero(rows, limit, (_, column, _) => columnLengths[column]++);
        if (limit.HasCutShort)
            return null;

        long nonzeros = columnLengths.Sum(length => (long)length);

        if (SparseCost * nonzeros >= (long)rows.Count * columns)
            return Dense(rows, columns, limit);
        if (nonzeros <= Array.MaxLength)
            return Sparse(rows, columnLengths, limit);
        throw new ArgumentException(
            $"The data has {nonzeros} sparse entries, but one array holds at most {Array.MaxLength}."
        );
    }

    /// <summary>Each column is a block of its own, so the matrix may have more entries than one array holds.</summary>
    private static DenseOperator? Dense(List<VBuffer<T>> rows, int columns, ReadingLimit limit)
    {
        T[][] entries = [.. Enumerable.Range(0, columns).Select(_ => new T[rows.Count])];
        ForEachNonzero(rows, limit, (row, column, value) => entries[column][row] = value);
        if (limit.HasCutShort)
            return null;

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

    private static SparseOperator? Sparse(List<VBuffer<T>> rows, int[] columnLengths, ReadingLimit limit)
    {
        int columns = columnLengths.Length;
        int[] pointers = new int[columns + 1];
        for (int column = 0; column < columns; column++)
            pointers[column + 1] = pointers[column] + columnLengths[column];

        int[] freeSlots = [.. pointers];
        int[] rowIndices = new int[pointers[^1]];
        double[] values = new double[pointers[^1]];
        ForEachNonzero(rows, limit, (row, column, value) =>
        {
            int slot = freeSlots[column];
            rowIndices[slot] = row;
            values[slot] = double.CreateTruncating(value);
            freeSlots[column] = slot + 1;
        });
        return limit.HasCutShort ? null : SparseOperator.FromColumns(rows.Count, columns, pointers, rowIndices, values);
    }

    private static void ForEachNonzero(List<VBuffer<T>> rows, ReadingLimit limit, EntryAction visit)
    {
        for (int row = 0; row < rows.Count && !limit.IsOver(); row++)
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
