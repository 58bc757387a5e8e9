namespace L1Native.ML;

/// <summary>Turns ML.NET's rows into columns, on which regression is fastest.</summary>
internal static class ColumnLayout
{
    /// <summary>A sparse entry takes a double and an index: the room of three dense floats.</summary>
    private const int SparseCost = 3;

    public static MatrixOperator From(List<VBuffer<float>> rows, int columns)
    {
        int[] counts = new int[columns];
        ForEachNonzero(rows, (_, column, _) => counts[column]++);
        long nonzeros = counts.Sum(count => (long)count);
        if (SparseCost * nonzeros >= (long)rows.Count * columns)
            return Dense(rows, columns);
        return nonzeros <= Array.MaxLength
            ? Sparse(rows, counts)
            : throw new ArgumentException(
                $"The data has {nonzeros} sparse entries, but one array holds at most {Array.MaxLength}."
            );
    }

    private static DenseOperator Dense(List<VBuffer<float>> rows, int columns)
    {
        float[][] entries = [.. Enumerable.Range(0, columns).Select(_ => new float[rows.Count])];
        ForEachNonzero(rows, (row, column, value) => entries[column][row] = value);
        return DenseOperator.FromBlocks(
            Array.ConvertAll(entries, column => new ReadOnlyMemory<float>(column)),
            rows.Count,
            columns,
            StorageOrder.ColumnMajor
        );
    }

    private static SparseOperator Sparse(List<VBuffer<float>> rows, int[] counts)
    {
        int[] pointers = new int[counts.Length + 1];
        for (int j = 0; j < counts.Length; j++)
            pointers[j + 1] = pointers[j] + counts[j];
        (int[] next, int[] indices, double[] values) = ([.. pointers], new int[pointers[^1]], new double[pointers[^1]]);
        ForEachNonzero(rows, (row, column, value) =>
        {
            int place = next[column]++;
            (indices[place], values[place]) = (row, value);
        });
        return SparseOperator.FromColumns(rows.Count, counts.Length, pointers, indices, values);
    }

    private static void ForEachNonzero(List<VBuffer<float>> rows, Action<int, int, float> visit)
    {
        for (int i = 0; i < rows.Count; i++)
        {
            VBuffer<float> row = rows[i];
            ReadOnlySpan<float> values = row.GetValues();
            ReadOnlySpan<int> indices = row.GetIndices();
            for (int k = 0; k < values.Length; k++)
            {
                if (values[k] != 0)
                    visit(i, row.IsDense ? k : indices[k], values[k]);
            }
        }
    }
}
