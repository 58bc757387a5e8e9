namespace L1Native.IO;

/// <summary>Writes comma-separated rows in which numbers read back exactly, and text cannot become a spreadsheet's formula.</summary>
/// <param name="output">Where to write. It is neither flushed nor closed.</param>
public sealed class CsvWriter(TextWriter output)
{
    private readonly TextWriter output = output ?? throw new ArgumentNullException(nameof(output));
    private bool inRow;

    /// <summary>Adds a number to the row.</summary>
    public void Write(double value)
    {
        Span<char> digits = stackalloc char[32];
        value.TryFormat(digits, out int length, default, CultureInfo.InvariantCulture);
        Add(digits[..length]);
    }

    /// <summary>Adds a text to the row. Control characters are spelled out, and an apostrophe goes before a leading =, +, - or @ unless the text is a number.</summary>
    public void Write(string text)
    {
        text = SafeText.ForTerminal(text);
        if (
            CellText.Trim(text) is [char first, ..]
            && CellText.HalfWidth(first) is '=' or '+' or '-' or '@'
            && !NumberFormat.Plain.TryParsePlain(text, out _)
        )
        {
            text = "'" + text;
        }

        // Spreadsheets in many countries split at semicolons.
        Add(text.AsSpan().ContainsAny(',', ';', '"') ? $"\"{text.Replace("\"", "\"\"")}\"" : text);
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
        inRow = false;
    }

    private void Add(ReadOnlySpan<char> field)
    {
        if (inRow)
            output.Write(',');
        output.Write(field);
        inRow = true;
    }
}
