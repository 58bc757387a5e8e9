namespace L1Native.IO;

/// <summary>The line on which each row starts. It stores only the rows that do not follow on the next line.</summary>
internal sealed class LineMap
{
    private readonly List<int> rows = [];
    private readonly List<long> lines = [];
    private long shift = long.MinValue;

    public long this[int row]
    {
        get
        {
            int found = rows.BinarySearch(row),
                run = found >= 0 ? found : ~found - 1;
            return lines[run] + (row - rows[run]);
        }
    }

    public void Add(int row, long line)
    {
        if (line - row == shift)
            return;
        shift = line - row;
        rows.Add(row);
        lines.Add(line);
    }
}
