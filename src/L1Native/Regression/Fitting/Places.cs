namespace L1Native;

/// <summary>
/// Names the first few of some places, for a message. Each rank gives its own, and all get the same text.
/// </summary>
internal static class Places
{
    private const int MostNamed = 5;

    public static string NameCells(this FitJob job, IEnumerable<Cell> own)
    {
        string ColumnOf(Cell cell) =>
            job.Options.FeatureNames is { } names ? $"'{names[cell.Column]}'" : $"{job.GivenColumn(cell.Column) + 1}";
        string NameOf(Cell cell) => $"{NameOfRow(job, cell.Row)}, column {ColumnOf(cell)}";
        return List(job, [.. own.OrderBy(cell => cell.Row)], NameOf);
    }

    public static string NameRows(this FitJob job, int[] own) => List(job, own, row => NameOfRow(job, row));

    private static string NameOfRow(FitJob job, int row)
    {
        string rank = job.IsSharded ? $"rank {job.Ranks.Rank}, " : "";
        return rank + (job.Options.NameOfRow?.Invoke(row) ?? $"row {row + 1}");
    }

    private static string List<T>(FitJob job, T[] own, Func<T, string> nameOf)
    {
        string named = string.Join("; ", own.Take(MostNamed).Select(nameOf));
        string ownText = own.Length > MostNamed ? $"{named}; and {own.Length - MostNamed} more" : named;
        return string.Join("; ", job.Ranks.Gather(ownText).Where(text => text != ""));
    }
}
