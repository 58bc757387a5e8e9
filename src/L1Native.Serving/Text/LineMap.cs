namespace L1Native.IO;

/// <summary>The line on which each row starts. Rows on consecutive lines form a run, which is stored once.</summary>
internal sealed class LineMap
{
    private readonly List<int> firstRowOfRun = [];
    private readonly List<long> firstLineOfRun = [];

    /// <summary>The line less the row, in the last run. At first it is a value that no row has.</summary>
    private long shift = long.MinValue;

    public long this[int row]
    {
        get
        {
            // For a row that starts no run, the search gives the complement of the next run's place.
            int found = firstRowOfRun.BinarySearch(row);
            int run = found >= 0 ? found : ~found - 1;
            return firstLineOfRun[run] + (row - firstRowOfRun[run]);
        }
    }

    /// <summary>Rows must be added in order.</summary>
    public void Add(int row, long line)
    {
        if (line - row == shift)
            return;

        shift = line - row;
        firstRowOfRun.Add(row);
        firstLineOfRun.Add(line);
    }
}
