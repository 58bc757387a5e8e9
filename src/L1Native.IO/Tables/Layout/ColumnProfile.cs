namespace L1Native.IO;

/// <summary>What each column holds in rows of data, and so what a row of data looks like.</summary>
internal sealed class ColumnProfile
{
    /// <summary>Of several columns with content, the first needs no name, because it may hold row names.</summary>
    private readonly int firstNamedColumn;

    public ColumnProfile(List<SampleRow> dataRows, int width)
    {
        var tallies = new Tally[width];
        foreach (SampleRow row in dataRows)
        {
            for (int column = 0; column < Math.Min(width, row.Width); column++)
                tallies[column].Add(row.Kinds[column]);
        }

        Kinds = new CellKind[width];
        for (int column = 0; column < width; column++)
        {
            Kinds[column] = tallies[column].ColumnKind();
            if (Kinds[column] == CellKind.Number)
                NumberColumns++;
        }

        int leftmost = Array.FindIndex(Kinds, kind => kind != CellKind.Empty);
        int rightmost = Array.FindLastIndex(Kinds, kind => kind != CellKind.Empty);
        firstNamedColumn = leftmost == rightmost ? 0 : leftmost + 1;
    }

    public CellKind[] Kinds { get; }

    public int Width => Kinds.Length;

    public int NumberColumns { get; }

    /// <summary>How many of the row's cells in columns of numbers are of the given kind.</summary>
    public int CountInNumberColumns(SampleRow row, CellKind kind)
    {
        int count = 0;
        for (int column = 0; column < Width; column++)
        {
            if (Kinds[column] == CellKind.Number && row.KindOf(column) == kind)
                count++;
        }

        return count;
    }

    public bool HasTextInNumberColumns(SampleRow row) => CountInNumberColumns(row, CellKind.Text) > 0;

    /// <summary>A row is like data if it has no text, or if it fits and has values where numbers belong.</summary>
    public bool LooksLikeData(SampleRow row)
    {
        if (!row.Has(CellKind.Text) && !row.IsRule)
            return true;

        int values = CountInNumberColumns(row, CellKind.Number) + CountInNumberColumns(row, CellKind.Missing);
        bool valuesOutnumberTexts = values > CountInNumberColumns(row, CellKind.Text);
        bool fillsHalfTheNumberColumns = 2 * values >= NumberColumns;
        bool fits = row.UsedWidth <= Width && row.Width >= Width - 1;
        return valuesOutnumberTexts && fillsHalfTheNumberColumns && fits;
    }

    /// <summary>Whether the row has a cell over every column that needs a name.</summary>
    public bool CoversEveryColumn(SampleRow row)
    {
        for (int column = firstNamedColumn; column < Width; column++)
        {
            if (Kinds[column] != CellKind.Empty && row.KindOf(column) == CellKind.Empty)
                return false;
        }

        return true;
    }

    /// <summary>Counts the kinds of cell in one column.</summary>
    private struct Tally
    {
        private int numbers;
        private int texts;
        private int missing;

        public void Add(CellKind kind)
        {
            if (kind == CellKind.Number)
                numbers++;
            else if (kind == CellKind.Text)
                texts++;
            else if (kind == CellKind.Missing)
                missing++;
        }

        /// <summary>A column is of numbers unless most of its values are text.</summary>
        public readonly CellKind ColumnKind()
        {
            if (texts > numbers)
                return CellKind.Text;
            if (numbers > 0)
                return CellKind.Number;
            return missing > 0 ? CellKind.Missing : CellKind.Empty;
        }
    }
}
