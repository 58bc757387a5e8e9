namespace L1Native.IO;

/// <summary>
/// Spells out the row or column of each entry of a compressed matrix, from the number of entries in each such line.
/// The lengths 2, 0, 1 give 0, 0, 2.
/// </summary>
internal sealed class RunExpander(Func<int, long> lengthOfLine)
{
    private int line = -1;
    private long leftInLine;

    /// <summary>Fills the span with the lines of the next entries.</summary>
    public void Next(Span<int> lines)
    {
        while (!lines.IsEmpty)
        {
            while (leftInLine == 0)
            {
                line++;
                leftInLine = lengthOfLine(line);
            }

            int count = (int)Math.Min(leftInLine, lines.Length);
            lines[..count].Fill(line);
            lines = lines[count..];
            leftInLine -= count;
        }
    }
}
