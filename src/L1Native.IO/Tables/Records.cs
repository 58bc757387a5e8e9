using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>Splits a table's text into fields with Sep, after settling what Sep does not know: stray quotes, and columns aligned with spaces.</summary>
/// <param name="Delimiter">The character between fields. A space stands for any run of spaces and tabs.</param>
internal readonly record struct Records(char Delimiter)
{
    public bool IsAligned => Delimiter == ' ';

    /// <summary>
    /// Returns where the last whole record ends, and masks each quote that does not open or close a field.
    /// Otherwise the inch marks in <c>5" pipe</c> and <c>6" pipe</c> would silently join two rows.
    /// </summary>
    public int Scan(Span<char> text, bool isLast)
    {
        int lineStart = 0,
            next = 0;
        for (int found; (found = text[next..].IndexOf('"')) >= 0; )
        {
            int quote = next + found;
            if (text[next..quote].LastIndexOfAny('\n', '\r') is >= 0 and int lineEnd)
                lineStart = next + lineEnd + 1;
            next = quote + 1;
            if (Opens(text[lineStart..quote]))
            {
                int close = Closing(text, next);
                if (!isLast && (close < 0 || IsPadding(text[(close + 1)..])))
                    return lineStart;
                if (close >= 0 && EndsField(text[(close + 1)..]))
                {
                    next = close + 1;
                    continue;
                }
            }

            text[quote] = CellText.StrayQuote;
        }

        return isLast ? text.Length
            : TextSource.EndOfLastLine(text[next..]) is > 0 and int end ? next + end
            : lineStart;
    }

    /// <summary>Opens whole records that have been through <see cref="Scan"/>. The text may be changed.</summary>
    public SepReader Open(char[] text, int length)
    {
        if (IsAligned)
            length = Collapse(text.AsSpan(0, length));
        var options = new SepReaderOptions(new Sep(IsAligned ? '\t' : Delimiter))
        {
            HasHeader = false,
            DisableColCountCheck = true,
        };
        return options.From(new MemoryReader(text.AsMemory(0, length)));
    }

    /// <summary>Whether a record that starts with this field is a comment. A colour such as #FF0000 in a row of the right width is not.</summary>
    public bool IsComment(ReadOnlySpan<char> firstField, bool fitsTable) =>
        CellText.Trim(firstField) is ['#', .. var rest] first
        && first is not "#N/A"
        && (!fitsTable || rest is [' ' or '#', ..] || (IsAligned && rest.IsEmpty));

    private static int Closing(ReadOnlySpan<char> text, int from)
    {
        for (int found; (found = text[from..].IndexOf('"')) >= 0; from += found + 2)
        {
            if (text[(from + found + 1)..] is not ['"', ..])
                return from + found;
        }

        return -1;
    }

    private static int Collapse(Span<char> text)
    {
        int length = 0;
        bool quoted = false,
            gap = false;
        foreach (char c in text)
        {
            if (!quoted && c is ' ' or '\t')
            {
                gap = length > 0 && text[length - 1] is not ('\n' or '\r');
                continue;
            }

            if (gap && c is not ('\n' or '\r'))
                text[length++] = '\t';
            (text[length++], gap, quoted) = (c, false, quoted != (c == '"'));
        }

        return length;
    }

    private bool IsDelimiter(char c) => c == Delimiter || (IsAligned && c == '\t');

    private bool IsPadding(ReadOnlySpan<char> text) => Padding(text) == text.Length;

    private int Padding(ReadOnlySpan<char> text)
    {
        int count = 0;
        while (
            count < text.Length
            && text[count] is not ('\n' or '\r')
            && CellText.IsSpace(text[count])
            && !IsDelimiter(text[count])
        )
            count++;
        return count;
    }

    private bool EndsField(ReadOnlySpan<char> rest) =>
        rest[Padding(rest)..] is not [char c, ..] || c is '\n' or '\r' || IsDelimiter(c);

    private bool Opens(ReadOnlySpan<char> before)
    {
        if (before is ['#', ' ' or '#', ..])
            return false;
        while (!before.IsEmpty && CellText.IsSpace(before[^1]) && !IsDelimiter(before[^1]))
            before = before[..^1];
        return before.IsEmpty || IsDelimiter(before[^1]);
    }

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
