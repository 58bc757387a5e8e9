namespace L1Native;

internal static class RowLists
{
    /// <summary>The entries of some rows, or none if the list was not given.</summary>
    public static T[] Pick<T>(ReadOnlyMemory<T> list, List<int> rows) =>
        list.IsEmpty ? [] : [.. rows.Select(row => list.Span[row])];
}
