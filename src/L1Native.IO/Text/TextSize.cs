namespace L1Native.IO;

/// <summary>The size of a text in UTF-8.</summary>
internal sealed record TextSize(long Lines, long Bytes)
{
    /// <summary>Small enough to stay in a core's cache while its line ends are counted.</summary>
    private const int BlockBytes = 1 << 18;

    private const byte LineFeed = (byte)'\n';
    private const byte Return = (byte)'\r';

    /// <summary>Measures a stream from <paramref name="origin"/> to its end, and leaves it where it was.</summary>
    public static TextSize Measure(Stream stream, long origin)
    {
        long resume = stream.Position;
        stream.Position = origin;

        long lines = CountLines(stream);
        long bytes = stream.Position - origin;

        stream.Position = resume;
        return new TextSize(lines, bytes);
    }

    private static long CountLines(Stream stream)
    {
        byte[] buffer = new byte[BlockBytes];
        long ends = 0;
        byte last = 0;
        while (true)
        {
            int count = stream.Read(buffer);
            if (count == 0)
                break;

            ReadOnlySpan<byte> block = buffer.AsSpan(0, count);
            ends += CountEnds(block);

            // A CR LF that lies across two blocks has been counted in both.
            if (last == Return && block[0] == LineFeed)
                ends--;
            last = block[^1];
        }

        bool lastLineIsEnded = last is LineFeed or Return;
        return lastLineIsEnded ? ends : ends + 1;
    }

    private static int CountEnds(ReadOnlySpan<byte> block)
    {
        int returns = block.Count(Return);
        int loneReturns = returns > 0 ? returns - block.Count("\r\n"u8) : 0;
        return block.Count(LineFeed) + loneReturns;
    }
}
