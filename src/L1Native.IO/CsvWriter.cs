namespace L1Native.IO;

/// <summary>
/// Writes comma-separated rows in which numbers read back exactly, and text cannot become a spreadsheet's formula.
/// </summary>
/// <param name="output">Where to write. It is neither flushed nor closed.</param>
public sealed class CsvWriter(TextWriter output)
{
    /// <summary>More characters than any double needs.</summary>
    private const int LongestNumber = 32;

    private readonly TextWriter output = output ?? throw new ArgumentNullException(nameof(output));
    private bool rowHasField;

    /// <summary>Adds a number to the row.</summary>
    public void Write(double value)
    {
        Span<char> digits = stackalloc char[LongestNumber];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        WriteField(digits[..length]);
    }

    /// <summary>
    /// Adds a text to the row. Control characters are spelled out, and an apostrophe goes before a leading =, +, - or @
    /// unless the text is a number.
    /// </summary>
    public void Write(string text)
    {
        string field = SafeText.ForTerminal(text);
        if (ResemblesFormula(field))
            field = "'" + field;
        WriteField(NeedsQuotes(field) ? InQuotes(field) : field);
    }

    /// <summary>Adds texts to the row, and ends it.</summary>
    public void WriteRow(params IEnumerable<string> texts)
    {
        ArgumentNullException.ThrowIfNull(texts);
        foreach (string text in texts)
            Write(text);
        EndRow();
    }

    /// <summary>Ends the row with LF, on every system.</summary>
    public void EndRow()
    {
        output.Write('\n');
        rowHasField = false;
    }

    private static bool ResemblesFormula(string text)
    {
        ReadOnlySpan<char> content = CellText.Trim(text);
        bool startsAsFormula = !content.IsEmpty && CellText.HalfWidth(content[0]) is '=' or '+' or '-' or '@';
        return startsAsFormula && !NumberFormat.Plain.TryParsePlain(text, out _);
    }

    /// <summary>Spreadsheets in many countries split at semicolons.</summary>
    private static bool NeedsQuotes(string text) => text.AsSpan().ContainsAny(',', ';', '"');

    private static string InQuotes(string text) => '"' + text.Replace("\"", "\"\"") + '"';

    private void WriteField(ReadOnlySpan<char> field)
    {
        if (rowHasField)
            output.Write(',');
        output.Write(field);
        rowHasField = true;
    }
}
