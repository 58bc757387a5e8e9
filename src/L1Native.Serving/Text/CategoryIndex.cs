namespace L1Native.IO;

/// <summary>Finds texts among a model's categories, in the same way for a file, one row and a graph.</summary>
internal sealed class CategoryIndex(IReadOnlyList<string> categories)
{
    private readonly NameIndex index = new(categories, looseMatches: false);

    /// <summary>The place of a text that has the form of a category, or -1.</summary>
    public int Find(ReadOnlySpan<char> category)
    {
        int place = index.Find(category);
        return place >= 0 ? place : index.Find(AsFromWorkbook(category));
    }

    /// <summary>
    /// Whether such a text stands for a missing value, which it does not if it is a category, as NA may be.
    /// </summary>
    public bool IsGap(ReadOnlySpan<char> category) =>
        CellText.IsMissing(category)
        && !(index.Find(category) is >= 0 and int place && category.SequenceEqual(categories[place]));

    /// <summary>
    /// A cell's line break is read as a space, and older models spell two of Excel's errors otherwise.
    /// </summary>
    private static ReadOnlySpan<char> AsFromWorkbook(ReadOnlySpan<char> category) =>
        category switch
        {
            "#DIV/0!" => "#DIV0!",
            "#NAME?" => "#NAME!",
            _ => category.Contains('\n') ? category.ToString().Replace('\n', ' ') : category,
        };
}
