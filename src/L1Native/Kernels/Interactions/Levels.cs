namespace L1Native.Kernels;

/// <summary>A category: each row's level, and each level's rows.</summary>
internal sealed class Levels
{
    /// <summary>The level of a row that has none.</summary>
    public const int None = -1;

    private readonly int[] starts;
    private readonly int[] sortedRows;

    public Levels(int[] ofRow, int count)
    {
        OfRow = ofRow;
        starts = new int[count + 1];
        foreach (int level in ofRow)
        {
            if (level != None)
                starts[level + 1]++;
        }

        for (int level = 0; level < count; level++)
            starts[level + 1] += starts[level];

        sortedRows = new int[starts[count]];
        int[] next = starts[..count];
        for (int row = 0; row < ofRow.Length; row++)
        {
            if (ofRow[row] != None)
                sortedRows[next[ofRow[row]]++] = row;
        }
    }

    public int[] OfRow { get; }

    public int Count => starts.Length - 1;

    public long Bytes => sizeof(int) * ((long)OfRow.Length + starts.Length + sortedRows.Length);

    public ReadOnlySpan<int> RowsOf(int level) => sortedRows.AsSpan(starts[level]..starts[level + 1]);
}
