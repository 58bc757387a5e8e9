namespace L1Native.IO;

/// <summary>
/// Lists the texts that a graph must know in a column of categories. ONNX can only look up whole texts, and cannot trim
/// one or change its case. So each likely spelling is read here as a prediction would read it, and the graph gets the
/// result.
/// </summary>
internal static class CategorySpellings
{
    /// <summary>Gives each spelling its place among the categories. Any other text is unseen.</summary>
    /// <param name="column">The column.</param>
    /// <param name="imputes">Whether a gap is a category.</param>
    /// <param name="gap">Otherwise, the place that a gap gets.</param>
    /// <param name="hasEffect">Whether a place differs from an unseen category, and so is worth listing.</param>
    public static Dictionary<string, int> Of(SourceColumn column, bool imputes, int gap, Predicate<int> hasEffect)
    {
        var index = new CategoryIndex(column.Categories);
        int PlaceOf(string spelling)
        {
            string text = CellText.Category(spelling);
            if (!index.IsGap(text))
                return index.Find(text);
            return imputes ? index.Find(Imputation.MissingCategory) : gap;
        }

        IEnumerable<string> usual = column
            .Categories.Where((_, place) => hasEffect(place))
            .SelectMany(UsualForms)
            .Concat(CellText.MissingWords)
            .Append("")
            .SelectMany(Padded);
        var places = new Dictionary<string, int>();
        foreach (string spelling in usual.Concat(column.Spellings))
        {
            int place = PlaceOf(spelling);
            if (place == gap || (place >= 0 && hasEffect(place)))
                places[spelling] = place;
        }

        return places;
    }

    /// <summary>As R, Python and spreadsheets write it: TRUE and True for true, and 12.0 and 12,0 for 12.</summary>
    private static string[] UsualForms(string category)
    {
        string lower = category.ToLowerInvariant();
        return
        [
            category,
            lower,
            category.ToUpperInvariant(),
            CultureInfo.InvariantCulture.TextInfo.ToTitleCase(lower),
            lower.Length == 0 ? lower : char.ToUpperInvariant(lower[0]) + lower[1..],
            $"{category}.0",
            $"{category},0",
        ];
    }

    private static string[] Padded(string text) => [text, $" {text}", $"{text} ", $" {text} "];
}
