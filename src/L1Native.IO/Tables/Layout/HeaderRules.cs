namespace L1Native.IO;

/// <summary>The rules that pick a table's header among its first rows, from the strongest to the weakest.</summary>
internal sealed class HeaderRules(ReadContext context, List<SampleRow> rows, ColumnProfile profile)
{
    /// <summary>With fewer rows, a first row that recurs says too little.</summary>
    private const int FewestRowsToRecur = 3;

    /// <summary>A row with fewer cells is a title.</summary>
    private const int FewestPartialNames = 2;

    private HashSet<string>? knownCategories;

    /// <summary>The header's place among the rows, or null if there is none.</summary>
    /// <param name="top">The row that could name every column, or else <paramref name="firstData"/>.</param>
    /// <param name="firstData">The first row that looks like data, which may yet prove to be the header.</param>
    public int? FindHeader(int top, int firstData)
    {
        // A full row above the data.
        if (top < firstData)
        {
            CheckNumbersAmongNames(rows[top]);
            return top;
        }

        // A table of text alone has a header, unless its first row is like the others.
        SampleRow row = rows[firstData];
        if (profile.NumberColumns == 0)
            return IsLikeLaterText(firstData) ? null : firstData;

        // Text where the other rows have numbers.
        if (profile.HasTextInNumberColumns(row))
        {
            CheckNumbersAmongNames(row);
            return firstData;
        }

        // A name that the options or the model use.
        if (HasKnownName(row))
            return firstData;

        // Numbers that name the columns, such as years.
        if (NumberedHeader.IsAt(firstData, rows, profile, context.Saved))
        {
            context.Note(
                Invariant($"Line {row.Line} numbers the columns, and was taken as the header. ")
                    + "If it is data, use --no-header."
            );
            return firstData;
        }

        // A row just above the data that names only some columns.
        if (firstData > 0 && IsPartialHeader(rows[firstData - 1]))
            return firstData - 1;
        return null;
    }

    /// <summary>Refuses a header that is mostly numbers, because it could be data with a mistake in it.</summary>
    private void CheckNumbersAmongNames(SampleRow header)
    {
        int numbers = profile.CountInNumberColumns(header, CellKind.Number);
        if (numbers == 0 || context.Options.HasHeader == true || HasKnownName(header))
            return;

        bool isMostlyNumbers = 2 * numbers >= header.FilledCells;
        if (isMostlyNumbers && !NumberedHeader.HasNumbersLikeNames(header))
        {
            string text = header.CellsOf(CellKind.Text).FirstOrDefault("");
            throw context.Fault(
                $"it has both numbers and the text {Wording.Quote(text)}. "
                    + "If this row is the header, use --header. Otherwise correct the cell.",
                header.Line
            );
        }

        context.Note(
            Invariant($"Line {header.Line} was taken as the header, though some of its names are numbers. ")
                + "If it is data, use --no-header."
        );
    }

    /// <summary>
    /// Whether a row with gaps is data: it fits, and its texts are categories that are found elsewhere.
    /// </summary>
    public bool IsDataWithGaps(int index)
    {
        SampleRow row = rows[index];
        if (row.Width != profile.Width || profile.HasTextInNumberColumns(row) || row.IsRule)
            return false;

        int[] textColumns = [.. Enumerable.Range(0, row.Width).Where(column => row.Kinds[column] == CellKind.Text)];
        return textColumns.All(column => Recurs(index, column) || IsKnownCategory(row.Cells[column]))
            && !HasKnownName(row);
    }

    /// <summary>
    /// Whether a row has no known name, and has a category of the model or is half made of recurring cells.
    /// </summary>
    private bool IsLikeLaterText(int index)
    {
        SampleRow row = rows[index];
        if (HasKnownName(row))
            return false;
        if (row.Cells.Any(IsKnownCategory))
            return true;

        int recurring = Enumerable.Range(0, row.UsedWidth).Count(column => Recurs(index, column));
        return rows.Count >= FewestRowsToRecur && 2 * recurring >= row.FilledCells;
    }

    private bool Recurs(int index, int column)
    {
        string cell = rows[index].Cells[column];
        return cell.Length > 0
            && rows.Skip(index + 1).Any(other => column < other.Width && other.Cells[column] == cell);
    }

    private bool IsKnownCategory(string cell)
    {
        knownCategories ??= [.. context.Saved?.Columns.SelectMany(column => column.Categories) ?? []];
        return knownCategories.Contains(CellText.Category(cell));
    }

    /// <summary>One known name is enough if it is text. Names that are numbers count only if all are there.</summary>
    private bool HasKnownName(SampleRow row)
    {
        var cells = new NameIndex(row.Cells);
        if (HasEverySavedName(cells))
            return true;

        foreach (string name in context.KnownNames())
        {
            int column = cells.Find(name.Trim());
            if (column >= 0 && row.Kinds[column] == CellKind.Text)
                return true;
        }

        return false;
    }

    private bool HasEverySavedName(NameIndex cells) =>
        context.Saved is { HasHeader: true, Columns.Count: > 1 } saved
        && saved.Columns.All(column => cells.Find(column.Name) >= 0);

    private bool IsPartialHeader(SampleRow row)
    {
        bool lacksOnlyRowNames = row.StartsQuoted && row.Width == profile.Width - 1;
        return row.FilledCells >= FewestPartialNames || lacksOnlyRowNames;
    }
}
