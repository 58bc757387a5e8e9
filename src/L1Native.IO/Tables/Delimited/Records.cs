using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>
/// Splits a table's text into fields with Sep, after settling what Sep does not know:
/// stray quotes, and columns aligned with spaces.
/// </summary>
/// <param name="Delimiter">The character between fields. A space stands for any run of spaces and tabs.</param>
internal readonly record struct Records(char Delimiter)
{
    public bool IsAligned => Delimiter == ' ';

    public static bool IsBlankLine(SepReader.Row record) => record.ColCount == 1 && CellText.Trim(record.Span).IsEmpty;

    /// <summary>Masks stray quotes, and returns where the last whole record ends.</summary>
    public int Scan(Span<char> text, bool isLast) => new QuoteScanner(this).Scan(text, isLast);

    /// <summary>Opens whole records that have been through <see cref="Scan"/>. The text may be changed.</summary>
    public SepReader Open(char[] text, int length)
    {
        if (IsAligned)
            length = CollapseGaps(text.AsSpan(0, length));

        var options = new SepReaderOptions(new Sep(IsAligned ? '\t' : Delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
        };
        return options.From(new MemoryReader(text.AsMemory(0, length)));
    }

    public bool IsDelimiter(char c) => c == Delimiter || (IsAligned && c == '\t');

    /// <summary>
    /// Whether a record that starts with this field is a comment.
    /// In a record that fits the table, the # must stand apart, so that a colour such as #FF0000 is data.
    /// </summary>
    public bool IsComment(ReadOnlySpan<char> firstField, bool fitsTable)
    {
        ReadOnlySpan<char> field = CellText.Trim(firstField);
        if (field is not ['#', ..] || field is "#N/A")
            return false;

        bool hashStandsApart = field is ['#', ' ' or '#', ..] || (IsAligned && field is "#");
        return hashStandsApart || !fitsTable;
    }

    /// <summary>
    /// Turns each run of spaces and tabs between fields into one tab, drops those at the ends of a line,
    /// and returns the new length.
    /// </summary>
    private static int CollapseGaps(Span<char> text)
    {
        int length = 0;
        bool inQuotes = false;
        bool afterGap = false;
        foreach (char c in text)
        {
            if (!inQuotes && c is ' ' or '\t')
            {
                afterGap = length > 0 && text[length - 1] is not ('\n' or '\r');
                continue;
            }

            if (afterGap && c is not ('\n' or '\r'))
            {
                text[length] = '\t';
                length++;
            }

            text[length] = c;
            length++;
            afterGap = false;
            inQuotes ^= c == '"';
        }

        return length;
    }

    /// <summary>Lets Sep read a buffer without making a string of it.</summary>
    private sealed class MemoryReader(ReadOnlyMemory<char> text) : TextReader
    {
        public override int Peek() => text.IsEmpty ? -1 : text.Span[0];

        public override int Read(char[] buffer, int index, int count) => Read(buffer.AsSpan(index, count));

        public override int Read(Span<char> buffer)
        {
            int count = Math.Min(buffer.Length, text.Length);
            text.Span[..count].CopyTo(buffer);
            text = text[count..];
            return count;
        }
    }
}
