namespace L1Native.IO;

/// <summary>Finds texts among a model's categories, in the same way for a prediction and for a graph.</summary>
internal sealed class CategoryIndex(IReadOnlyList<string> categories)
{
    private readonly NameIndex index = new(categories, looseMatches: false);

    /// <summary>The place of a text from <see cref="CellText.Category"/>, or -1.</summary>
    public int Find(string category)
    {
        int place = index.Find(category);
        return place >= 0 ? place : index.Find(AsFromWorkbook(category));
    }

    /// <summary>
    /// A cell's line break is read as a space, and older models spell two of Excel's errors otherwise.
    /// </summary>
    private static string AsFromWorkbook(string category) =>
        category switch
        {
            "#DIV/0!" => "#DIV0!",
            "#NAME?" => "#NAME!",
            _ => category.Replace('\n', ' '),
        };
}
