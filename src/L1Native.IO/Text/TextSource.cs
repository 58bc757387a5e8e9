using System.Text;

namespace L1Native.IO;

/// <summary>Whole records of a text, in a buffer that is used again.</summary>
internal sealed class TextChunk
{
    public char[] Buffer { get; set; } = [];

    public int Length { get; set; }

    public long FirstLine { get; set; }

    public Span<char> Text => Buffer.AsSpan(0, Length);
}

/// <summary>Decodes a file, shows its head to whoever must guess the layout, and cuts it into chunks of whole records.</summary>
internal sealed class TextSource : IDisposable
{
    private const int HeadLength = 1 << 18,
        LongHeadLength = 1 << 22,
        HeadLines = 24,
        FewestHeadLines = 3;

    private readonly ReadContext context;
    private readonly StreamReader reader;
    private readonly WesternFallback fallback = new();
    private readonly long origin;
    private ReadOnlyMemory<char> unread;
    private char[] carry = [];
    private int carried;
    private long line = 1;
    private bool ended;

    public TextSource(ReadContext context, InputFile input)
    {
        (this.context, origin) = (context, input.Stream.CanSeek ? input.Stream.Position : 0);
        Encoding encoding = TextEncodings.Detect(input.Head, context.Options.Encoding)
            ?? Encoding.GetEncoding(Encoding.UTF8.CodePage, EncoderFallback.ExceptionFallback, fallback);
        reader = new StreamReader(
            input.Stream,
            encoding,
            detectEncodingFromByteOrderMarks: false,
            bufferSize: 1 << 16,
            leaveOpen: true
        );
        int length = 0,
            complete;
        char[] start = new char[HeadLength];
        for (; ; Array.Resize(ref start, Math.Min(4 * start.Length, FewestHeadLines * Limits.LineLength)))
        {
            length += reader.ReadBlock(start.AsSpan(length));
            ended = length < start.Length;
            complete = ended ? length : EndOfLastLine(start);
            if (LooksBinary(start.AsSpan(0, Math.Min(length, 1024))))
                throw context.Fault("it is not text, nor npy, npz or Parquet.");
            if (length - complete >= Limits.LineLength)
                throw TooLong(1 + LineReader.CountEnds(start.AsSpan(0, complete)));
            if (
                ended
                || length == FewestHeadLines * Limits.LineLength
                || HasLines(start.AsSpan(0, complete), length < LongHeadLength ? HeadLines : FewestHeadLines)
            )
                break;
        }

        unread = start.AsMemory(0, length);
        Head = new string(start, 0, complete);
        HeadIsAll = ended;
    }

    /// <summary>Finds where the last whole record of a text ends, or 0. With <paramref name="isLast"/>, no more text follows.</summary>
    public delegate int RecordEnd(Span<char> text, bool isLast);

    /// <summary>The first lines, each complete.</summary>
    public string Head { get; }

    public bool HeadIsAll { get; }

    public bool IsAtEnd => ended && unread.IsEmpty && carried == 0;

    /// <summary>Whether bytes that are not UTF-8 were read as Windows-1252.</summary>
    public bool GuessedEncoding => fallback.WasUsed;

    /// <summary>A final CR does not count, because its LF may be yet to come.</summary>
    public static int EndOfLastLine(ReadOnlySpan<char> text) =>
        (text is [.., '\r'] ? text[..^1] : text).LastIndexOfAny('\n', '\r') + 1;

    /// <summary>Counts the lines and bytes of a file that is long, plain and in UTF-8, in a pass of its own; else null.</summary>
    public (long Lines, long Bytes)? MeasureFile()
    {
        if (HeadIsAll || !reader.BaseStream.CanSeek || reader.CurrentEncoding.CodePage != Encoding.UTF8.CodePage)
            return null;
        Stream stream = reader.BaseStream;
        long resume = stream.Position,
            ends = 0;
        byte[] buffer = new byte[1 << 18];
        byte last = 0;
        stream.Position = origin;
        for (int count; (count = stream.Read(buffer)) > 0; last = buffer[count - 1])
        {
            ReadOnlySpan<byte> bytes = buffer.AsSpan(0, count);
            ends += bytes.Count((byte)'\n') - (last == '\r' && bytes[0] == '\n' ? 1 : 0);
            if (bytes.Count((byte)'\r') is > 0 and int returns)
                ends += returns - bytes.Count("\r\n"u8);
        }

        (long size, stream.Position) = (stream.Position - origin, resume);
        return (ends + (last is (byte)'\n' or (byte)'\r' ? 0 : 1), size);
    }

    /// <summary>Passes over the head's lines before the given one.</summary>
    public void SkipTo(long firstLine)
    {
        var lines = new LineReader(unread.Span, line);
        while (line < firstLine && lines.Next(out _))
            line++;
        unread = unread[^lines.Remaining..];
    }

    public bool Next(TextChunk chunk, RecordEnd? recordEnd)
    {
        if (IsAtEnd)
            return false;
        int size = Math.Max(context.Options.ChunkLength, Math.Min(2 * carried, Limits.LineLength)),
            length = carried;
        if (chunk.Buffer.Length < size)
            chunk.Buffer = GC.AllocateUninitializedArray<char>(size);
        carry.AsSpan(0, carried).CopyTo(chunk.Buffer);
        while (true)
        {
            length += Fill(chunk.Buffer.AsSpan(length));
            Span<char> text = chunk.Buffer.AsSpan(0, length);
            bool isLast = ended && unread.IsEmpty;
            chunk.Length = recordEnd?.Invoke(text, isLast) ?? (isLast ? length : EndOfLastLine(text));
            if (chunk.Length > 0 || isLast)
                break;
            if (length >= Limits.LineLength)
                throw TooLong(line);
            char[] larger = GC.AllocateUninitializedArray<char>(Math.Min(2 * length, Limits.LineLength));
            text.CopyTo(larger);
            chunk.Buffer = larger;
        }

        carried = length - chunk.Length;
        if (carry.Length < carried)
            carry = new char[2 * carried];
        chunk.Buffer.AsSpan(chunk.Length, carried).CopyTo(carry);
        chunk.FirstLine = line;
        line += LineReader.CountEnds(chunk.Text);
        return true;
    }

    public void Dispose() => reader.Dispose();

    private static bool HasLines(ReadOnlySpan<char> text, int wanted)
    {
        for (var lines = new LineReader(text, 1); wanted > 0 && lines.Next(out ReadOnlySpan<char> next); )
        {
            if (CellText.Trim(next) is [not ('#' or '%'), ..])
                wanted--;
        }

        return wanted == 0;
    }

    private static bool LooksBinary(ReadOnlySpan<char> text)
    {
        int controls = 0,
            zeros = text.Count('\0');
        foreach (char c in text)
            controls += c is (> '\0' and < '\t') or (> '\r' and < '\u001A') ? 1 : 0;
        return controls > 2 + text.Length / 50 || zeros > 2 + text.Length * 9 / 10;
    }

    private int Fill(Span<char> space)
    {
        int taken = Math.Min(space.Length, unread.Length);
        unread.Span[..taken].CopyTo(space);
        unread = unread[taken..];
        if (ended || taken == space.Length)
            return taken;
        taken += reader.ReadBlock(space[taken..]);
        ended = taken < space.Length;
        return taken;
    }

    private DataFileException TooLong(long number) => context.Fault(Wording.LineTooLong, number);
}
