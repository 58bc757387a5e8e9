namespace L1Native.ML;

/// <summary>Turns ML.NET's rows into columns, on which regression is fastest.</summary>
internal static class ColumnLayout
{
    /// <summary>A sparse entry takes a double and an index: the room of three dense floats.</summary>
    private const int SparseCost = 3;

    private delegate void EntryAction(int row, int column, float value);

    /// <summary>Builds a dense or a sparse matrix, whichever is smaller.</summary>
    public static MatrixOperator From(List<VBuffer<float>> rows, int columns)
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
    private static DenseOperator Dense(List<VBuffer<float>> rows, int columns)
    {
        float[][] entries = [.. Enumerable.Range(0, columns).Select(_ => new float[rows.Count])];
        ForEachNonzero(rows, (row, column, value) => entries[column][row] = value);

        ReadOnlyMemory<float>[] blocks = Array.ConvertAll(entries, column => new ReadOnlyMemory<float>(column));
        return DenseOperator.FromBlocks(blocks, rows.Count, columns, StorageOrder.ColumnMajor);
    }

    private static SparseOperator Sparse(List<VBuffer<float>> rows, int[] columnLengths)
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
            values[slot] = value;
            freeSlots[column] = slot + 1;
        });
        return SparseOperator.FromColumns(rows.Count, columns, pointers, rowIndices, values);
    }

    private static void ForEachNonzero(List<VBuffer<float>> rows, EntryAction visit)
    {
        for (int row = 0; row < rows.Count; row++)
        {
            VBuffer<float> vector = rows[row];
            ReadOnlySpan<float> values = vector.GetValues();
            ReadOnlySpan<int> indices = vector.GetIndices();
            for (int k = 0; k < values.Length; k++)
            {
                if (values[k] != 0)
                    visit(row, vector.IsDense ? k : indices[k], values[k]);
            }
        }
    }
}
