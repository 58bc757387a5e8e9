namespace L1Native.IO;

/// <summary>Writes any operator in Matrix Market form: a sparse one with coordinates, any other as an array.</summary>
internal static class MarketWriter
{
    private delegate void EntryAction(int row, int column, double value);

    public static void Write(TextWriter text, ILinearOperator matrix)
    {
        if (matrix is SparseOperator)
            WriteCoordinates(text, matrix);
        else
            WriteArray(text, matrix);
    }

    private static void WriteCoordinates(TextWriter text, ILinearOperator matrix)
    {
        text.WriteLine("%%MatrixMarket matrix coordinate real general");
        text.WriteLine(Invariant($"{matrix.Rows} {matrix.Columns} {CountNonzeros(matrix)}"));
        ForEachEntry(matrix, (row, column, value) =>
        {
            if (value != 0)
                text.WriteLine(Invariant($"{row + 1} {column + 1} {value}"));
        });
    }

    private static void WriteArray(TextWriter text, ILinearOperator matrix)
    {
        text.WriteLine("%%MatrixMarket matrix array real general");
        text.WriteLine(Invariant($"{matrix.Rows} {matrix.Columns}"));
        ForEachEntry(matrix, (_, _, value) => text.WriteLine(Wording.Number(value)));
    }

    private static long CountNonzeros(ILinearOperator matrix)
    {
        long count = 0;
        ForEachEntry(matrix, (_, _, value) =>
        {
            if (value != 0)
                count++;
        });
        return count;
    }

    /// <summary>
    /// An operator shows its entries only through products, so each column is that with a unit vector.
    /// </summary>
    private static void ForEachEntry(ILinearOperator matrix, EntryAction visit)
    {
        double[] unit = new double[matrix.Columns];
        double[] entries = new double[matrix.Rows];
        for (int column = 0; column < unit.Length; column++)
        {
            unit[column] = 1;
            matrix.Apply(unit, entries);
            unit[column] = 0;

            for (int row = 0; row < entries.Length; row++)
                visit(row, column, entries[row]);
        }
    }
}
