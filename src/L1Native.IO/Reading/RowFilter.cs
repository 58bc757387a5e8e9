namespace L1Native.IO;

/// <summary>Which of a file's rows are kept.</summary>
internal sealed class RowFilter(int rows)
{
    private bool[]? dropped;

    public int Dropped { get; private set; }

    public int Kept => rows - Dropped;

    public bool Keeps(int row) => dropped is null || !dropped[row];

    /// <summary>The first dropped row from the given one on, or the number of rows.</summary>
    public int NextDropped(int row) =>
        dropped is not null && Array.IndexOf(dropped, true, row) is >= 0 and int found ? found : rows;

    public void Drop(int row)
    {
        if (!Keeps(row))
            return;
        (dropped ??= new bool[rows])[row] = true;
        Dropped++;
    }

    /// <summary>For each kept row, its place in the file; null where all are kept.</summary>
    public int[]? KeptRows() => dropped is null ? null : [.. Enumerable.Range(0, rows).Where(Keeps)];

    /// <summary>For each row of the file, its place among the kept rows or -1; null where all are kept.</summary>
    public int[]? Places()
    {
        if (dropped is null)
            return null;
        int[] places = new int[rows];
        for (int row = 0, next = 0; row < rows; row++)
            places[row] = dropped[row] ? -1 : next++;
        return places;
    }
}
