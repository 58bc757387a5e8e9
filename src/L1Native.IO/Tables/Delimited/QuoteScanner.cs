namespace L1Native.IO;

/// <summary>
/// Masks each quote that does not open or close a field, as a <see cref="CellText.StrayQuote"/>.
/// Otherwise the inch marks in <c>5" pipe</c> and <c>6" pipe</c> would silently join two rows.
/// </summary>
internal readonly struct QuoteScanner(Records records)
{
    /// <summary>
    /// Masks the stray quotes, and returns where the last whole record ends.
    /// With <paramref name="isLast"/>, no more text follows.
    /// </summary>
    public int Scan(Span<char> text, bool isLast)
    {
        int recordStart = 0;
        int scanned = 0;
        while (true)
        {
            int distance = text[scanned..].IndexOf('"');
            if (distance < 0)
                break;

            int quote = scanned + distance;
            int lineEnd = text[scanned..quote].LastIndexOfAny('\n', '\r');
            if (lineEnd >= 0)
                recordStart = scanned + lineEnd + 1;

            if (OpensField(before: text[recordStart..quote]))
            {
                int closing = FindClosingQuote(text, quote + 1);

                // Where the text stops too soon to tell, the record waits for the next chunk.
                if (!isLast && (closing < 0 || IsAllPadding(text[(closing + 1)..])))
                    return recordStart;

                if (closing >= 0 && ClosesField(after: text[(closing + 1)..]))
                {
                    scanned = closing + 1;
                    continue;
                }
            }

            text[quote] = CellText.StrayQuote;
            scanned = quote + 1;
        }

        if (isLast)
            return text.Length;

        int wholeLinesLeft = LineReader.EndOfLastLine(text[scanned..]);
        return wholeLinesLeft > 0 ? scanned + wholeLinesLeft : recordStart;
    }

    /// <summary>The first quote from <paramref name="start"/> on that is not doubled, or -1.</summary>
    private static int FindClosingQuote(ReadOnlySpan<char> text, int start)
    {
        while (true)
        {
            int distance = text[start..].IndexOf('"');
            if (distance < 0)
                return -1;

            int quote = start + distance;
            if (text[(quote + 1)..] is not ['"', ..])
                return quote;
            start = quote + 2;
        }
    }

    /// <summary>A quote opens a field if only spaces come before it in the field, and not in a comment.</summary>
    private bool OpensField(ReadOnlySpan<char> before)
    {
        if (before is ['#', ' ' or '#', ..])
            return false;

        while (!before.IsEmpty && CellText.IsSpace(before[^1]) && !records.IsDelimiter(before[^1]))
            before = before[..^1];
        return before.IsEmpty || records.IsDelimiter(before[^1]);
    }

    /// <summary>A quote closes a field if only spaces come after it in the field.</summary>
    private bool ClosesField(ReadOnlySpan<char> after)
    {
        int padding = CountPadding(after);
        return padding == after.Length || EndsField(after[padding]);
    }

    private bool IsAllPadding(ReadOnlySpan<char> text) => CountPadding(text) == text.Length;

    /// <summary>The number of spaces with which a text starts, up to the end of the field.</summary>
    private int CountPadding(ReadOnlySpan<char> text)
    {
        int count = 0;
        while (count < text.Length && CellText.IsSpace(text[count]) && !EndsField(text[count]))
            count++;
        return count;
    }

    private bool EndsField(char c) => c is '\n' or '\r' || records.IsDelimiter(c);
}
