namespace L1Native.IO;

/// <summary>A block of a sheet's cells, with its last row and column. Rows count from 1, and columns from 0.</summary>
internal readonly record struct CellRange(int FirstRow, int FirstColumn, int LastRow, int LastColumn)
{
    // The size of Excel's grid. Every place that a file states is checked against it before it sizes anything.
    public const int MostRows = 1 << 20;
    public const int MostColumns = 1 << 14;

    private const int Letters = 26;

    /// <summary>Reads a reference such as <c>B2:D9</c>, or that of one cell.</summary>
    public static CellRange Parse(ReadOnlySpan<char> reference)
    {
        int colon = reference.IndexOf(':');
        ReadOnlySpan<char> first = colon < 0 ? reference : reference[..colon];
        ReadOnlySpan<char> last = reference[(colon + 1)..];
        return new CellRange(RowOf(first), ColumnOf(first), RowOf(last), ColumnOf(last));
    }

    /// <summary>The column of a reference such as <c>B2</c>.</summary>
    public static int ColumnOf(ReadOnlySpan<char> cell)
    {
        long number = 0;
        foreach (char letter in cell)
        {
            if (char.IsAsciiLetter(letter) && number <= MostColumns)
                number = Letters * number + (char.ToUpperInvariant(letter) - 'A' + 1);
        }

        return number > 0 ? CheckedColumn(number - 1) : throw NoReference(cell);
    }

    public static int CheckedColumn(long column) =>
        column < MostColumns ? (int)column : throw Beyond("column", MostColumns);

    public static int CheckedRow(long row) => row <= MostRows ? (int)row : throw Beyond("row", MostRows);

    /// <summary>What a spreadsheet calls a column: A to Z, then AA and so on.</summary>
    public static string LettersOf(int column) =>
        (column < Letters ? "" : LettersOf(column / Letters - 1)) + (char)('A' + column % Letters);

    private static int RowOf(ReadOnlySpan<char> cell)
    {
        int digits = cell.IndexOfAnyInRange('1', '9');
        return digits > 0 && LineReader.TryParseCount(cell[digits..], out long row)
            ? CheckedRow(row)
            : throw NoReference(cell);
    }

    private static InvalidDataException NoReference(ReadOnlySpan<char> text) =>
        Package.Damaged($"{Wording.Quote(text)} is not the place of a cell.");

    private static InvalidDataException Beyond(string line, int last) =>
        Package.Damaged(Invariant($"it has a cell beyond {line} {last:N0}, which is the last that a sheet can have."));
}
