namespace L1Native.IO;

/// <summary>Tells whether a spelling of a missing value is a category, as NA is for North America or Namibia.</summary>
internal sealed class MissingCategories
{
    private readonly TableData data;

    /// <summary>In a prediction, each column's categories that could also be read as missing.</summary>
    private readonly Dictionary<int, string[]> known = [];

    public MissingCategories(TableData data)
    {
        this.data = data;
        IReadOnlyList<SourceColumn> saved = data.Context.Saved?.Columns ?? [];
        for (int k = 0; k < saved.Count; k++)
        {
            if (saved[k].IsCategorical)
                known[data.Plan.Features[k]] = [.. saved[k].Categories.Where(CouldBeGap)];
        }
    }

    /// <summary>In training, quotes make it a category. In a prediction, the model must know it as one.</summary>
    public bool IsCategory(int column, ReadOnlySpan<char> spelling, bool isQuoted)
    {
        if (spelling.IsEmpty || data.Uses[column].Role == Role.Label)
            return false;
        if (!known.TryGetValue(column, out string[]? categories))
            return isQuoted;

        // A program that rewrites the file may drop the quotes. That matters only if there were real gaps too.
        bool hadGaps = categories.Contains(Imputation.MissingCategory);
        return categories.Contains(spelling.ToString()) && (isQuoted || !hadGaps);
    }

    private static bool CouldBeGap(string category) =>
        CellText.IsMissing(category) || category == Imputation.MissingCategory;
}
