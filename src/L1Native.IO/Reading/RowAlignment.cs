namespace L1Native.IO;

/// <summary>
/// Lines a file of one value a row up with the data. Empty rows keep their places, unless only one of the two files
/// has too many rows, and exactly its empty ones are too many.
/// </summary>
internal static class RowAlignment
{
    /// <summary>Stands for the entry of an empty row that the other file leaves out.</summary>
    public const int NoEntry = -1;

    /// <summary>Gives the file's column an entry for each row of the data, if the two line up.</summary>
    public static bool TryAlign(ParsedData data, ColumnFile file)
    {
        if (file.Count == data.Rows)
            return true;
        if (Find(data, file) is not { } entries)
            return false;

        file.Column.Rearrange(entries);
        return true;
    }

    /// <summary>For each row of the data, its entry in the file; or null if the two do not line up.</summary>
    private static int[]? Find(ParsedData data, ColumnFile file)
    {
        var rows = new Sequence([.. Enumerable.Range(0, data.Rows)], [.. data.EmptyRows]);
        var entries = new Sequence([.. Enumerable.Range(0, file.Count)], [.. file.EmptyRows]);
        if (Pair(rows, entries, data.Rows) is { } inPlace)
            return inPlace;

        if (Pair(rows.WithoutEmpty(), entries, data.Rows) is { } withoutEmptyRows)
        {
            file.Context.Note(
                $"It has no entries for the empty rows of {data.Context.Name}, so they were passed over."
            );
            return withoutEmptyRows;
        }

        int[]? withoutEmptyEntries = Pair(rows, entries.WithoutEmpty(), data.Rows);
        if (withoutEmptyEntries is not null)
            file.Context.Note(
                $"Its empty lines were skipped, as the rest has a value for each row of {data.Context.Name}."
            );
        return withoutEmptyEntries;
    }

    /// <summary>Pairs rows and entries in order. Only empty ones may be left over at the end.</summary>
    private static int[]? Pair(Sequence rows, Sequence entries, int rowCount)
    {
        int pairs = Math.Min(rows.Places.Length, entries.Places.Length);
        if (!rows.IsEmptyFrom(pairs) || !entries.IsEmptyFrom(pairs))
            return null;

        int[] entryOfRow = [.. Enumerable.Repeat(NoEntry, rowCount)];
        for (int k = 0; k < pairs; k++)
            entryOfRow[rows.Places[k]] = entries.Places[k];
        return entryOfRow;
    }

    /// <summary>Some of a file's rows, and which of all its rows are empty.</summary>
    private sealed record Sequence(int[] Places, HashSet<int> Empty)
    {
        public Sequence WithoutEmpty() => this with { Places = Array.FindAll(Places, place => !Empty.Contains(place)) };

        public bool IsEmptyFrom(int start) => Places.Skip(start).All(Empty.Contains);
    }
}
