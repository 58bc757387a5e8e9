namespace L1Native.IO;

/// <summary>A record near the top of a table, split for guessing the layout.</summary>
internal sealed class SampleRow
{
    public SampleRow(string[] cells)
    {
        Cells = cells;
        Kinds = new CellKind[cells.Length];
        for (int column = 0; column < cells.Length; column++)
        {
            Kinds[column] = CellText.KindOf(cells[column]);
            if (Kinds[column] == CellKind.Empty)
                continue;

            FilledCells++;
            UsedWidth = column + 1;
        }
    }

    public string[] Cells { get; }

    public CellKind[] Kinds { get; }

    public int Width => Cells.Length;

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int UsedWidth { get; }

    /// <summary>The number of cells that are not empty.</summary>
    public int FilledCells { get; }

    public long Line { get; init; }

    /// <summary>The line after this record, which spans several if a quoted cell does.</summary>
    public long NextLine { get; init; }

    /// <summary>Whether each cell was in quotes.</summary>
    public bool[] IsQuoted { get; init; } = [];

    public bool StartsQuoted => IsQuoted is [true, ..];

    public bool FollowsBlank { get; init; }

    /// <summary>
    /// The first line of the empty rows just above this one, or else its own. Blank lines are not rows.
    /// </summary>
    public long LineWithEmptyRows { get; init; }

    /// <summary>Whether the line has nothing on it, not even a delimiter or a pair of quotes.</summary>
    public bool IsBlankLine { get; init; }

    /// <summary>Whether the row only draws a line, such as <c>---|:---:</c> under a header in Markdown.</summary>
    public bool IsRule => Cells.All(cell => cell.Length == 0 || IsStroke(cell));

    /// <summary>The most common width, and of several such the greatest. It is 0 if there are no rows.</summary>
    public static int UsualWidth(List<SampleRow> rows)
    {
        var counts = new Dictionary<int, int>();
        int usualWidth = 0;
        int usualCount = 0;
        foreach (SampleRow row in rows)
        {
            int count = counts.GetValueOrDefault(row.Width) + 1;
            counts[row.Width] = count;
            if (count > usualCount || (count == usualCount && row.Width > usualWidth))
            {
                usualWidth = row.Width;
                usualCount = count;
            }
        }

        return usualWidth;
    }

    /// <summary>The later half of the rows, which is taken to lie below any titles and header.</summary>
    public static List<SampleRow> LaterHalf(List<SampleRow> rows) => rows[(rows.Count / 2)..];

    public bool Has(CellKind kind) => Kinds.Contains(kind);

    /// <summary>A short row counts as empty in the columns that it does not reach.</summary>
    public CellKind KindOf(int column) => column < Kinds.Length ? Kinds[column] : CellKind.Empty;

    public IEnumerable<string> CellsOf(CellKind kind) => Cells.Where((_, column) => Kinds[column] == kind);

    /// <summary>Whether the row is a comment in a table of the given width.</summary>
    public bool IsComment(Records records, int tableWidth) =>
        !StartsQuoted && records.IsComment(Cells[0], fitsTable: Width == tableWidth);

    /// <summary>Whether the row is a comment whatever the table's width turns out to be.</summary>
    public bool IsSurelyComment(Records records) => IsComment(records, Width);

    private static bool IsStroke(string cell)
    {
        // One or two dashes spell a missing value.
        const int ShortestStroke = 3;
        return cell.Length >= ShortestStroke && !cell.AsSpan().ContainsAnyExcept("-:=+");
    }
}
