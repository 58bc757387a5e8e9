namespace L1Native.IO;

/// <summary>Walks through the lines of a text, which end in LF, CR LF or CR.</summary>
internal ref struct LineReader(ReadOnlySpan<char> text, long firstLine)
{
    private ReadOnlySpan<char> rest = text;

    /// <summary>The number of the line last returned.</summary>
    public long Number { get; private set; } = firstLine - 1;

    public readonly int Remaining => rest.Length;

    public static int CountEnds(ReadOnlySpan<char> text) =>
        !text.ContainsAny('\n', '\r')
            ? 0
            : text.Count('\n') + (text.Count('\r') is > 0 and int returns ? returns - text.Count("\r\n") : 0);

    /// <summary>Takes the first word off a line, or returns an empty span.</summary>
    public static ReadOnlySpan<char> NextWord(scoped ref ReadOnlySpan<char> line)
    {
        int from = 0;
        while (from < line.Length && CellText.IsSpace(line[from]))
            from++;
        line = line[from..];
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

    public bool Next(out ReadOnlySpan<char> line)
    {
        line = rest;
        if (rest.IsEmpty)
            return false;
        int end = rest.IndexOfAny('\n', '\r');
        if (end >= 0)
            line = rest[..end];
        rest = end < 0 ? default : rest[(end + (rest[end..] is ['\r', '\n', ..] ? 2 : 1))..];
        Number++;
        return true;
    }
}
