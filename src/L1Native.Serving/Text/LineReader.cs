namespace L1Native.IO;

/// <summary>Walks through the lines of a text, which end in LF, CR LF or CR.</summary>
internal ref struct LineReader(ReadOnlySpan<char> text, long firstLine)
{
    private ReadOnlySpan<char> rest = text;

    /// <summary>The number of the line last returned.</summary>
    public long Number { get; private set; } = firstLine - 1;

    /// <summary>The number of characters after the line last returned.</summary>
    public readonly int Remaining => rest.Length;

    /// <summary>Gives the next line without its end, or returns false if there is none.</summary>
    public bool Next(out ReadOnlySpan<char> line)
    {
        line = rest;
        if (rest.IsEmpty)
            return false;

        int end = rest.IndexOfAny('\n', '\r');
        if (end < 0)
        {
            rest = default;
        }
        else
        {
            int endLength = rest[end..] is ['\r', '\n', ..] ? 2 : 1;
            line = rest[..end];
            rest = rest[(end + endLength)..];
        }

        Number++;
        return true;
    }

    /// <summary>Counts the ends of lines. CR LF is one.</summary>
    public static int CountEnds(ReadOnlySpan<char> text)
    {
        if (!text.ContainsAny('\n', '\r'))
            return 0;

        int returns = text.Count('\r');
        int loneReturns = returns > 0 ? returns - text.Count("\r\n") : 0;
        return text.Count('\n') + loneReturns;
    }

    /// <summary>Where the last whole line ends, or 0. A final CR does not count: its LF may be yet to come.</summary>
    public static int EndOfLastLine(ReadOnlySpan<char> text)
    {
        if (text is [.., '\r'])
            text = text[..^1];
        return text.LastIndexOfAny('\n', '\r') + 1;
    }

    /// <summary>Takes the first word off a line, or returns an empty span.</summary>
    public static ReadOnlySpan<char> NextWord(scoped ref ReadOnlySpan<char> line)
    {
        int start = 0;
        while (start < line.Length && CellText.IsSpace(line[start]))
            start++;
        line = line[start..];

        int end = line.IndexOfAny(' ', '\t');
        ReadOnlySpan<char> word = end < 0 ? CellText.Trim(line) : line[..end];
        line = end < 0 ? default : line[end..];
        return word;
    }

    /// <summary>Reads digits alone. A number too large for a long becomes <see cref="long.MaxValue"/>.</summary>
    public static bool TryParseCount(ReadOnlySpan<char> word, out long count)
    {
        count = 0;
        foreach (char c in word)
        {
            if (!char.IsAsciiDigit(c))
                return false;
            count = count >= long.MaxValue / 10 ? long.MaxValue : 10 * count + (c - '0');
        }

        return !word.IsEmpty;
    }
}
