namespace L1Native.IO;

/// <summary>Reads the rows of a sheet from the top, and gathers what it says about its columns and merges.</summary>
internal sealed class SheetReader(Workbook book, Sheet sheet) : IDisposable
{
    /// <summary>The text only serves to recognise totals, and each cell that shares it is examined.</summary>
    private const int LongestFormula = 256;

    private readonly PartReader xml = book.Package.Open(sheet.Part);
    private readonly Dictionary<string, Formula> sharedFormulas = [];

    /// <summary>The current row's number, from 1.</summary>
    public int Row { get; private set; }

    public bool IsHidden { get; private set; }

    /// <summary>Those of the row's cells that have a value or a formula.</summary>
    public List<SheetCell> Cells { get; } = [];

    /// <summary>It is complete once the first row has been read.</summary>
    public HashSet<int> HiddenColumns { get; } = [];

    /// <summary>It is complete only after the last row.</summary>
    public List<CellRange> Merges { get; } = [];

    /// <summary>Moves to the next row that has a value or a formula.</summary>
    public bool Next()
    {
        Cells.Clear();
        while (Cells.Count == 0 && xml.NextWithin(PartReader.WholePart))
        {
            // Drawings have elements named row and col too, further down.
            const int DepthOfRows = 2;
            if (xml.Depth != DepthOfRows)
                continue;

            if (xml.Name == "row")
                ReadRow();
            else if (xml.Name == "col" && IsHiddenOrWithout("width"))
                HideColumns();
            else if (xml.Name == "mergeCell")
                Merges.Add(CellRange.Parse(xml["ref"]));
        }

        return Cells.Count > 0;
    }

    public void Dispose() => xml.Dispose();

    private bool IsHiddenOrWithout(string size) => xml.IsSet("hidden") || xml[size] is "0" or "0.0";

    private void HideColumns()
    {
        // Ranges never overlap, so stopping at a repeat bounds the work.
        long last = Math.Min(xml.Count("max") ?? 0, CellRange.MostColumns);
        long number = xml.Count("min") ?? 1;
        while (number <= last && HiddenColumns.Add((int)number - 1))
            number++;
    }

    /// <summary>A row or a cell that does not state its place follows the one before it.</summary>
    private void ReadRow()
    {
        int previous = Row;
        Row = CellRange.CheckedRow(xml.Count("r") ?? previous + 1);
        if (Row <= previous)
            throw Package.Damaged(Invariant($"its row {Row} is out of order."));

        IsHidden = IsHiddenOrWithout("ht");
        int column = -1;
        for (int depth = xml.Depth; xml.NextWithin(depth); )
        {
            if (xml.Name != "c")
                continue;

            (string? place, string? type, string? style) = xml.Attributes("r", "t", "s");
            column = place is null ? CellRange.CheckedColumn(column + 1) : CellRange.ColumnOf(place);
            SheetCell cell = ReadCell(column, type, LineReader.TryParseCount(style, out long count) ? count : 0);
            if (cell.IsFilled)
                Cells.Add(cell);
            if (Cells.Count > CellRange.MostColumns)
                throw Package.Damaged(Invariant($"its row {Row} repeats cells."));
        }
    }

    private SheetCell ReadCell(int column, string? type, long style)
    {
        string? value = null;
        Formula? formula = null;
        for (int depth = xml.Depth; xml.NextWithin(depth); )
        {
            switch (xml.Name)
            {
                case "v":
                    value = Decode(xml.Text(), type);
                    break;
                case "is":
                    type = "inlineStr";
                    value = Workbook.Unescape(xml.RichText());
                    break;
                case "f":
                    formula = ReadFormula(column);
                    break;
            }
        }

        return new SheetCell(column, TypeOf(type), style, value, formula);
    }

    /// <summary>Of the cells that share a formula, only the first has its text.</summary>
    private Formula ReadFormula(int column)
    {
        (string? kind, string? results, string? sharedAs) = xml.Attributes("t", "ref", "si");
        int last = kind is "array" or "dataTable" && results is not null ? CellRange.Parse(results).LastColumn : column;
        string text = xml.Text();
        var formula = new Formula(
            text[..Math.Min(text.Length, LongestFormula)],
            column,
            Math.Max(1, last - column + 1)
        );
        if (sharedAs is null)
            return formula;

        if (text.Length > 0)
            sharedFormulas[sharedAs] = formula;
        return sharedFormulas.GetValueOrDefault(sharedAs, formula);
    }

    private string Decode(string value, string? type) =>
        type switch
        {
            "s" when value.Length > 0 => book.SharedText(value),
            "str" => Workbook.Unescape(value),
            _ => value,
        };

    private static CellType TypeOf(string? type) =>
        type switch
        {
            "s" or "str" or "inlineStr" => CellType.Text,
            "b" => CellType.Truth,
            "e" => CellType.Error,
            "d" => CellType.Date,
            _ => CellType.Number,
        };
}
