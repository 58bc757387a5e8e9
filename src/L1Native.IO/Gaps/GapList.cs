namespace L1Native.IO;

/// <summary>The rows in which one column lacks a value. The column is numbered as its format numbers it.</summary>
internal sealed record ColumnGaps(int Column, List<int> Rows);

/// <summary>Where a file's values are missing.</summary>
internal sealed class GapList
{
    private readonly Dictionary<int, ColumnGaps> columns = [];

    public bool IsEmpty => columns.Count == 0;

    /// <summary>The columns that have gaps, from left to right.</summary>
    public IEnumerable<ColumnGaps> Columns => columns.Values.OrderBy(gaps => gaps.Column);

    public void Add(int row, int column)
    {
        if (!columns.TryGetValue(column, out ColumnGaps? gaps))
        {
            gaps = new ColumnGaps(column, []);
            columns[column] = gaps;
        }

        gaps.Rows.Add(row);
    }

    /// <summary>It needs each column's rows to have come in order, as those of a text do.</summary>
    public bool Has(int row, int column) => RowsOf(column).BinarySearch(row) >= 0;

    public List<int> RowsOf(int column) => columns.GetValueOrDefault(column)?.Rows ?? [];

    public void Forget(int column) => columns.Remove(column);

    public void ForgetRow(int row)
    {
        foreach (ColumnGaps gaps in columns.Values.ToArray())
        {
            if (gaps.Rows.Remove(row) && gaps.Rows.Count == 0)
                Forget(gaps.Column);
        }
    }
}
