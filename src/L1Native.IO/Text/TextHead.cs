namespace L1Native.IO;

/// <summary>The start of a text, with enough lines to guess its format and layout from.</summary>
/// <param name="Text">All that was read, which may end within a line.</param>
/// <param name="WholeLines">The lines of it that are complete.</param>
/// <param name="IsAll">Whether the text ends here.</param>
internal sealed record TextHead(ReadOnlyMemory<char> Text, string WholeLines, bool IsAll)
{
    // The head starts at this many characters, and grows by this factor while it has too few lines.
    private const int FirstLength = 1 << 18;
    private const int Growth = 4;

    /// <summary>More lines make a better guess, at the cost of a longer head for a wide table.</summary>
    private const int WantedLines = 24;

    // From this length on, memory matters more than the guess, and the fewest lines will do.
    private const int LongLength = 1 << 22;
    private const int FewestLines = 3;

    private const int GreatestLength = FewestLines * Limits.LineLength;

    /// <summary>Only so many characters are examined for signs of a binary file.</summary>
    private const int ProbeLength = 1024;

    // Text may have a few control characters, and may be padded with a great many zeros.
    private const int StrayCharacters = 2;
    private const int MostControlsPercent = 2;
    private const int MostZerosPercent = 90;

    private const char CtrlZ = '\u001A';

    public static TextHead Read(ReadContext context, TextReader reader)
    {
        char[] buffer = new char[FirstLength];
        int length = 0;
        while (true)
        {
            length += reader.ReadBlock(buffer.AsSpan(length));
            bool isAll = length < buffer.Length;
            ReadOnlySpan<char> text = buffer.AsSpan(0, length);
            ReadOnlySpan<char> wholeLines = isAll ? text : text[..LineReader.EndOfLastLine(text)];

            if (LooksBinary(text[..Math.Min(length, ProbeLength)]))
                throw context.Fault("it is not text, nor npy, npz or Parquet.");
            if (length - wholeLines.Length >= Limits.LineLength)
                throw context.Fault(Wording.LineTooLong, 1 + LineReader.CountEnds(wholeLines));

            int linesWanted = length < LongLength ? WantedLines : FewestLines;
            if (isAll || length == GreatestLength || HasLines(wholeLines, linesWanted))
                return new TextHead(buffer.AsMemory(0, length), wholeLines.ToString(), isAll);

            Array.Resize(ref buffer, Math.Min(Growth * buffer.Length, GreatestLength));
        }
    }

    /// <summary>Blank lines and comments do not count.</summary>
    private static bool HasLines(ReadOnlySpan<char> text, int wanted)
    {
        var lines = new LineReader(text, firstLine: 1);
        int found = 0;
        while (found < wanted && lines.Next(out ReadOnlySpan<char> line))
        {
            if (CellText.Trim(line) is [not ('#' or '%'), ..])
                found++;
        }

        return found == wanted;
    }

    private static bool LooksBinary(ReadOnlySpan<char> text)
    {
        int controls = 0;
        foreach (char c in text)
        {
            if (IsForeignToText(c))
                controls++;
        }

        int mostControls = StrayCharacters + text.Length * MostControlsPercent / 100;
        int mostZeros = StrayCharacters + text.Length * MostZerosPercent / 100;
        return controls > mostControls || text.Count('\0') > mostZeros;
    }

    /// <summary>The control characters below Ctrl-Z, apart from NUL and those that lay out text.</summary>
    private static bool IsForeignToText(char c) => c is (> '\0' and < '\t') or (> '\r' and < CtrlZ);
}
