namespace L1Native.IO;

/// <summary>Which of a file's rows are kept.</summary>
internal sealed class RowFilter(int rows)
{
    /// <summary>Null until a row is dropped.</summary>
    private bool[]? isDropped;

    public int Dropped { get; private set; }

    public int Kept => rows - Dropped;

    public bool Keeps(int row) => isDropped is null || !isDropped[row];

    /// <summary>The first dropped row from the given one on, or the number of rows.</summary>
    public int NextDropped(int row)
    {
        if (isDropped is null)
            return rows;
        int found = Array.IndexOf(isDropped, true, row);
        return found >= 0 ? found : rows;
    }

    public void Drop(int row)
    {
        if (!Keeps(row))
            return;

        isDropped ??= new bool[rows];
        isDropped[row] = true;
        Dropped++;
    }

    /// <summary>For each kept row, its place in the file; null where all are kept.</summary>
    public int[]? KeptRows() => isDropped is null ? null : [.. Enumerable.Range(0, rows).Where(Keeps)];

    /// <summary>For each row of the file, its place among the kept rows or -1; null where all are kept.</summary>
    public int[]? Places()
    {
        if (isDropped is null)
            return null;

        int[] places = new int[rows];
        int keptBefore = 0;
        for (int row = 0; row < rows; row++)
        {
            places[row] = isDropped[row] ? -1 : keptBefore;
            if (!isDropped[row])
                keptBefore++;
        }

        return places;
    }
}
