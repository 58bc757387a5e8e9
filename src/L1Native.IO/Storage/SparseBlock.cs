namespace L1Native.IO;

/// <summary>Neighbouring compressed columns under construction, with few enough entries for one array.</summary>
internal sealed class SparseBlock
{
    /// <summary>Where each column's entries start, and last where they all end.</summary>
    private readonly int[] pointers;

    public SparseBlock(int firstColumn, ReadOnlySpan<int> columnLengths)
    {
        FirstColumn = firstColumn;
        pointers = new int[columnLengths.Length + 1];
        for (int k = 0; k < columnLengths.Length; k++)
            pointers[k + 1] = pointers[k] + columnLengths[k];
    }

    public int FirstColumn { get; }

    public ReadOnlySpan<int> ColumnStarts => pointers.AsSpan(..^1);

    public int[] Rows { get; private set; } = [];

    public double[] Values { get; private set; } = [];

    /// <summary>How many entries <see cref="Tidy"/> added to another in the same place.</summary>
    public int Repeats { get; private set; }

    private int Columns => pointers.Length - 1;

    /// <summary>Columns that hold a 1 in each of the given rows.</summary>
    public static SparseBlock OfOnes(int firstColumn, int[][] rowsOfColumns)
    {
        int[] rows = [.. rowsOfColumns.SelectMany(column => column)];
        return new SparseBlock(firstColumn, Array.ConvertAll(rowsOfColumns, column => column.Length))
        {
            Rows = rows,
            Values = [.. Enumerable.Repeat(1.0, rows.Length)],
        };
    }

    /// <summary>A column by its number in the whole matrix.</summary>
    public StoredColumn<double> ColumnAt(int column)
    {
        int start = pointers[column - FirstColumn];
        int end = pointers[column - FirstColumn + 1];
        return new StoredColumn<double>(Values.AsMemory(start..end), Rows, start);
    }

    public void Allocate(EntryParts parts, ReadOptions options)
    {
        int count = pointers[^1];
        if (parts.HasFlag(EntryParts.Rows))
            Rows = LargeArrays.AllocateResident<int>(count, options);
        if (parts.HasFlag(EntryParts.Values))
            Values = LargeArrays.AllocateResident<double>(count, options);
    }

    /// <summary>Sorts each column, adds up repeats and closes the gaps of dropped rows, in place.</summary>
    /// <param name="context">Decides which values are refused.</param>
    /// <param name="newRows">Each row's place among the kept rows, or -1. Null where all are kept.</param>
    public void Tidy(ReadContext context, int[]? newRows)
    {
        int start = 0;
        for (int column = 0; column < Columns; column++)
        {
            context.ThrowIfCancelled();
            int end = pointers[column + 1];
            if (!IsSorted(Rows.AsSpan(start..end)))
                Rows.AsSpan(start..end).Sort(Values.AsSpan(start..end));
            pointers[column + 1] = PackColumn(column, start, end, context, newRows);
            start = end;
        }
    }

    public SparseOperator ToOperator(int rows) => SparseOperator.FromColumns(rows, Columns, pointers, Rows, Values);

    private static bool IsSorted(ReadOnlySpan<int> rows)
    {
        for (int k = 1; k < rows.Length; k++)
        {
            if (rows[k] < rows[k - 1])
                return false;
        }

        return true;
    }

    /// <summary>Moves a sorted column's entries up to the end of the column before it. Returns its new end.</summary>
    private int PackColumn(int column, int start, int end, ReadContext context, int[]? newRows)
    {
        int[] rows = Rows;
        double[] values = Values;
        int packedEnd = pointers[column];
        int previousRow = -1;
        for (int k = start; k < end; k++)
        {
            int row = rows[k];
            int newRow = newRows is null ? row : newRows[row];
            if (newRow < 0)
                continue;

            if (row == previousRow)
            {
                values[packedEnd - 1] += values[k];
                Repeats++;
            }
            else
            {
                rows[packedEnd] = newRow;
                values[packedEnd] = values[k];
                packedEnd++;
                previousRow = row;
            }

            double value = values[packedEnd - 1];
            if (!double.IsFinite(value) && !context.Accepts(value, FirstColumn + column))
                throw context.BadEntry(value, row, FirstColumn + column);
        }

        return packedEnd;
    }
}
