namespace L1Native.IO;

/// <summary>
/// Finds the formulas that no program has calculated. Most writers save no result for them. XlsxWriter saves 0, and
/// asks for a calculation, so there a column counts as uncalculated if none of its formulas has another result.
/// </summary>
internal sealed class UncalculatedFormulas(Workbook book)
{
    private readonly Dictionary<int, Tally> tallies = [];
    private long resultCount;

    /// <summary>Rows must come in order.</summary>
    public void Add(int row, SheetCell cell)
    {
        if (cell.Formula is null)
            return;

        // An array formula can claim a whole row of results in a few bytes.
        resultCount += cell.Formula.Width;
        book.Package.RequireModestSize(resultCount);
        for (int column = cell.Column; column < cell.Column + cell.Formula.Width; column++)
        {
            if (!tallies.TryGetValue(column, out Tally? tally))
                tallies[column] = tally = new Tally();

            if (cell.LacksResult)
                tally.RowsWithoutResult.Add(row);
            else if (HoldsZero(cell))
                tally.RowsWithZero.Add(row);
            else
                tally.HasResult = true;
        }
    }

    /// <summary>It needs all rows to have been added.</summary>
    public bool Include(SheetCell cell) => cell.LacksResult || (HoldsZero(cell) && HasPlaceholders(cell.Column));

    /// <summary>Refuses a column that has such a formula from a row on, and notes one that may have.</summary>
    public void Review(ReadContext context, int column, string name, long firstRow)
    {
        const string Remedy =
            "Open the workbook in a spreadsheet program, and save it once. In LibreOffice, press Ctrl+Shift+F9 first.";
        if (!tallies.TryGetValue(column, out Tally? tally))
            return;

        int withZero = tally.RowsWithZero.Find(row => row >= firstRow);
        int withoutResult = tally.RowsWithoutResult.Find(row => row >= firstRow);
        int uncalculated = withoutResult == 0 && HasPlaceholders(column) ? withZero : withoutResult;
        string CellIn(int row) => Invariant($"{CellRange.LettersOf(column)}{row}");
        if (uncalculated > 0)
        {
            string cause = $"the formula in {CellIn(uncalculated)} was never calculated, so it has no value. {Remedy}";
            throw context.Fault(cause, uncalculated, name);
        }

        // LibreOffice saves XlsxWriter's zeros again, and drops the request to calculate them.
        if (withZero > 0 && (book.AwaitsCalculation || !tally.HasResult))
            context.Note($"The formula in {CellIn(withZero)} holds 0, and may never have been calculated. {Remedy}");
    }

    private static bool HoldsZero(SheetCell cell) => cell is { Formula: not null, Type: CellType.Number, Value: "0" };

    private bool HasPlaceholders(int column) =>
        book.AwaitsCalculation && tallies.GetValueOrDefault(column) is { HasResult: false };

    /// <summary>The formulas of one column.</summary>
    private sealed class Tally
    {
        public List<int> RowsWithoutResult { get; } = [];

        public List<int> RowsWithZero { get; } = [];

        public bool HasResult { get; set; }
    }
}
