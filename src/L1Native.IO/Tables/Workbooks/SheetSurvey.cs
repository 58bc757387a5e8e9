namespace L1Native.IO;

/// <summary>
/// What a sheet says beyond its values. It takes a pass of its own, because the width and the merged cells are known
/// only at the end.
/// </summary>
internal sealed class SheetSurvey
{
    private readonly List<int> hiddenRows = [];

    public SheetSurvey(Workbook book, Sheet sheet)
    {
        Uncalculated = new UncalculatedFormulas(book);
        var totalRows = new TotalRows(book.Package, sheet);
        using var rows = new SheetReader(book, sheet);
        while (rows.Next())
        {
            if (totalRows.Include(rows))
                Totals.Add(rows.Row);
            else
                Add(rows);
        }

        HiddenColumns = rows.HiddenColumns;
        Merges = rows.Merges;
        Width = FilledColumns.LastIndexOf(true) + 1;
    }

    /// <summary>Whether each column has a cell of its own with a value or a formula.</summary>
    public bool[] FilledColumns { get; } = new bool[CellRange.MostColumns];

    public int Width { get; }

    public HashSet<int> HiddenColumns { get; }

    public List<CellRange> Merges { get; }

    /// <summary>The rows that sum up others. They are read as empty.</summary>
    public HashSet<int> Totals { get; } = [];

    public UncalculatedFormulas Uncalculated { get; }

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

        if (Totals.Count > 0)
            context.Note(
                Invariant($"Left out {Wording.Count(Totals.Count, "row")} of totals, from line {Totals.Min()}.")
            );

        List<int> hidden = hiddenRows.FindAll(row => row >= firstRow);
        if (hidden.Count > 0)
        {
            context.Note(
                Invariant($"Read {Wording.Count(hidden.Count, "hidden row")} like any other, from line {hidden[0]}. ")
                    + "To leave out what a filter hides, copy the visible rows to a new sheet."
            );
        }
    }

    /// <summary>In a prediction, a total amid the data is an empty row, which an imputing model would fill.</summary>
    public void SetAsideTotals(TableData data)
    {
        if (data.Context.Purpose == Purpose.Prediction)
            data.TotalRows.AddRange(data.EmptyRows.Where(row => Totals.Contains((int)data.Lines![row])));
    }

    private void Add(SheetReader row)
    {
        if (row.IsHidden)
            hiddenRows.Add(row.Row);

        foreach (SheetCell cell in row.Cells)
        {
            FilledColumns[cell.Column] = true;
            Uncalculated.Add(row.Row, cell);
        }
    }
}
