namespace L1Native.IO;

/// <summary>Writes any operator in Matrix Market form, a column at a time: a sparse one with coordinates, and any other as an array.</summary>
internal static class MarketWriter
{
    public static void Write(TextWriter text, ILinearOperator op)
    {
        bool sparse = op is SparseOperator;
        long nonzeros = 0;
        if (sparse)
            ForEachEntry(op, (_, _, value) => nonzeros += value != 0 ? 1 : 0);
        text.WriteLine($"%%MatrixMarket matrix {(sparse ? "coordinate" : "array")} real general");
        text.WriteLine(sparse ? Invariant($"{op.Rows} {op.Columns} {nonzeros}") : Invariant($"{op.Rows} {op.Columns}"));
        ForEachEntry(op, (row, column, value) =>
        {
            if (!sparse)
                text.WriteLine(Wording.Number(value));
            else if (value != 0)
                text.WriteLine(Invariant($"{row + 1} {column + 1} {value}"));
        });
    }

    private static void ForEachEntry(ILinearOperator op, Action<int, int, double> visit)
    {
        double[] unit = new double[op.Columns],
            entries = new double[op.Rows];
        for (int column = 0; column < unit.Length; unit[column++] = 0)
        {
            unit[column] = 1;
            op.Apply(unit, entries);
            for (int row = 0; row < entries.Length; row++)
                visit(row, column, entries[row]);
        }
    }
}
