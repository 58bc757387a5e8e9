namespace L1Native.IO;

/// <summary>
/// What a sheet says beyond its values. It takes a pass of its own, because the width and the merged cells are known
/// only at the end.
/// </summary>
internal sealed class SheetSurvey
{
    private readonly List<int> hiddenRows = [];
    private readonly TotalRows totals;

    /// <summary>The rows that have just one cell, each with its column.</summary>
    private readonly Dictionary<int, int> loneCells = [];

    /// <summary>The rows whose one cell is merged across the table: titles, subheadings and footnotes.</summary>
    private readonly HashSet<int> banners;

    public SheetSurvey(Workbook book, Sheet sheet)
    {
        Uncalculated = new UncalculatedFormulas(book);
        totals = new TotalRows(book.Package, sheet);
        using var rows = new SheetReader(book, sheet);
        while (rows.Next())
        {
            if (!totals.Add(rows))
                Add(rows);
        }

        HiddenColumns = rows.HiddenColumns;
        Merges = rows.Merges;
        Width = FilledColumns.LastIndexOf(true) + 1;
        banners = [.. Merges.Where(IsBanner).Select(merge => merge.FirstRow)];
    }

    /// <summary>Whether each column has a cell of its own with a value or a formula.</summary>
    public bool[] FilledColumns { get; } = new bool[CellRange.MostColumns];

    public int Width { get; }

    public HashSet<int> HiddenColumns { get; }

    public List<CellRange> Merges { get; }

    public UncalculatedFormulas Uncalculated { get; }

    /// <summary>Whether a row is a total or a banner, and so is read as empty.</summary>
    public bool LeavesOut(int row) => totals.Found.Contains(row) || banners.Contains(row);

    /// <summary>Whether a merged block reaches into a further column that has cells of its own.</summary>
    public bool SpansColumns(CellRange merge) =>
        FilledColumns.AsSpan(merge.FirstColumn + 1, Math.Max(0, merge.LastColumn - merge.FirstColumn)).Contains(true);

    /// <summary>Judges the part of the sheet that a table reads, whose data starts in the given row.</summary>
    public void Review(TableData data, long firstRow)
    {
        ReadContext context = data.Context;
        long headerRow = data.Plan.Columns.HasHeader ? firstRow - 1 : firstRow;
        for (int column = 0; column < data.Uses.Length; column++)
        {
            if (data.Uses[column].IsRead && !data.OutcomeColumns.Contains(column))
                Uncalculated.Review(context, column, data.NameOf(column), headerRow);
        }

        bool IsAmongData(int row) => row >= firstRow;
        NoteRows(context, totals.Found, "Left out", "of totals");
        NoteRows(context, banners.Where(IsAmongData), "Left out", "with just one cell merged across the table");
        NoteRows(
            context,
            totals.Doubtful.Where(IsAmongData),
            "Kept",
            "in which a formula sums up its own column",
            " If that is a total, delete the row."
        );
        NoteRows(
            context,
            hiddenRows.Where(IsAmongData),
            "Read",
            "that the sheet hides",
            " To leave out hidden rows, copy the others to a new sheet."
        );
    }

    /// <summary>
    /// In a prediction, a total or a banner amid the data is an empty row, which an imputing model would fill.
    /// </summary>
    public void SetAsideRows(TableData data)
    {
        if (data.Context.Purpose == Purpose.Prediction)
            data.TotalRows.AddRange(data.EmptyRows.Where(row => LeavesOut((int)data.Lines![row])));
    }

    private static void NoteRows(
        ReadContext context,
        IEnumerable<int> rows,
        string verb,
        string kind,
        string advice = ""
    )
    {
        if (rows.Any())
            context.Note(
                Invariant($"{verb} {Wording.Count(rows.Count(), "row")} {kind}, from line {rows.Min()}.{advice}")
            );
    }

    private bool IsBanner(CellRange merge) =>
        loneCells.GetValueOrDefault(merge.FirstRow, -1) == merge.FirstColumn && SpansColumns(merge);

    private void Add(SheetReader row)
    {
        if (row.IsHidden)
            hiddenRows.Add(row.Row);
        if (row.Cells is [SheetCell lone])
            loneCells[row.Row] = lone.Column;

        foreach (SheetCell cell in row.Cells)
        {
            FilledColumns[cell.Column] = true;
            Uncalculated.Add(row.Row, cell);
        }
    }
}
