namespace L1Native.IO;

/// <summary>Chooses the sheet to read: the one that the options name, or the first visible one with a table.</summary>
internal sealed class SheetChoice(ReadContext context, Workbook book)
{
    /// <summary>A sheet is judged by so many of its rows.</summary>
    private const int SampleRows = 200;

    /// <summary>A sheet with fewer rows is a title, or is empty.</summary>
    private const int FewestRows = 2;

    public Sheet Choose()
    {
        if (book.Sheets.Count == 0)
            throw context.Fault("the workbook has no sheets.");
        if (context.Options.Sheet is { } asked)
            return Find(asked);

        List<Sheet> visible =
        [
            .. book
                .Sheets.Where(sheet => sheet.IsVisible)
                .DistinctBy(sheet => sheet.Part, StringComparer.OrdinalIgnoreCase),
        ];
        return visible.Count > 1 ? Guess(visible) : visible.FirstOrDefault(book.Sheets[0]);
    }

    private Sheet Guess(List<Sheet> sheets)
    {
        List<Sample> samples = sheets.ConvertAll(TakeSample).FindAll(sample => sample.Rows >= FewestRows);
        Sample? best = samples.Find(sample => sample.HasModelsColumns) ?? samples.Find(sample => sample.HoldsTable);
        Sheet chosen = (best ?? samples.FirstOrDefault())?.Sheet ?? sheets[0];

        string[] others = [.. samples.Where(sample => sample.Sheet != chosen).Select(sample => sample.Sheet.Name)];
        if (others.Length > 0)
        {
            context.Note(
                $"The sheet {Wording.Quote(chosen.Name)} was read. To read {Wording.List(others)}, use --sheet."
            );
            context.FaultPrefix =
                $"(in the sheet {Wording.Quote(chosen.Name)}; --sheet can choose {Wording.List(others)}) ";
        }

        return chosen;
    }

    private Sheet Find(string asked)
    {
        List<string> names = book.Sheets.ConvertAll(sheet => sheet.Name);
        int named = new NameIndex(names).Find(asked);
        if (named >= 0)
            return book.Sheets[named];
        if (LineReader.TryParseCount(asked, out long number) && number >= 1 && number <= names.Count)
            return book.Sheets[(int)number - 1];
        throw context.Fault($"--sheet {Wording.Quote(asked)} matches no sheet. The sheets are {Wording.List(names)}.");
    }

    private Sample TakeSample(Sheet sheet)
    {
        var rows = new List<SheetCell[]>();
        using var reader = new SheetReader(book, sheet);
        while (rows.Count < SampleRows && reader.Next())
            rows.Add([.. reader.Cells]);
        return new Sample(sheet, rows.Count, HasModelsColumns(rows), HoldsTable(rows));
    }

    /// <summary>
    /// Whether a row names all that a prediction needs, with numbers in the columns that should have them.
    /// </summary>
    private bool HasModelsColumns(List<SheetCell[]> rows)
    {
        List<SourceColumn> needed = context.Saved is { HasHeader: true } ? context.NeededColumns() : [];
        HashSet<int> withNumbers = [.. rows.SelectMany(row => row).Where(IsNumber).Select(cell => cell.Column)];
        bool IsHeader(SheetCell[] row)
        {
            var names = new NameIndex(Array.ConvertAll(row, cell => CellText.Name(cell.Value ?? "")));
            return needed.TrueForAll(column =>
                names.Find(column.Name) is >= 0 and int place
                && (column.IsCategorical || withNumbers.Contains(row[place].Column))
            );
        }

        return needed.Count > 0 && rows.Exists(IsHeader);
    }

    /// <summary>
    /// A table has columns of numbers, or else mostly columns of numbers and categories. Covers, lists of contents
    /// and descriptions of the columns have prose, in which no text recurs.
    /// </summary>
    private bool HoldsTable(List<SheetCell[]> rows)
    {
        int needed = context.HoldsTarget ? 2 : 1;
        IEnumerable<SheetCell> belowFirstRow = rows.Skip(1).SelectMany(row => row);
        List<SheetCell[]> columns = [.. belowFirstRow.GroupBy(cell => cell.Column).Select(column => column.ToArray())];
        int numbers = columns.Count(IsMostlyNumbers);
        int prose = columns.Count(column => !IsMostlyNumbers(column) && AllDiffer(column));
        int usable = columns.Count - prose;
        return numbers >= needed || (usable >= needed && usable > prose);
    }

    private static bool IsNumber(SheetCell cell) => cell.LacksResult || NumberFormat.IsNumberInAnyFormat(cell.Value);

    private static bool IsMostlyNumbers(SheetCell[] column) => 2 * column.Count(IsNumber) > column.Length;

    private static bool AllDiffer(SheetCell[] column) => column.DistinctBy(cell => cell.Value).Count() == column.Length;

    private sealed record Sample(Sheet Sheet, int Rows, bool HasModelsColumns, bool HoldsTable);
}
