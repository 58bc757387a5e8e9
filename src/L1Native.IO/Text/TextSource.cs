using System.Text;

namespace L1Native.IO;

/// <summary>
/// Decodes a file, shows its head to whoever must guess the layout, and cuts it into chunks of whole records.
/// </summary>
internal sealed class TextSource : IDisposable
{
    /// <summary>The bytes that are read and decoded at a time. More would mean fewer reads, and more memory.</summary>
    private const int DecoderBytes = 1 << 16;

    private readonly ReadContext context;
    private readonly StreamReader reader;
    private readonly WesternFallback fallback = new();

    /// <summary>Where the text starts in its stream.</summary>
    private readonly long origin;

    /// <summary>The part of the head that has not gone into a chunk yet.</summary>
    private ReadOnlyMemory<char> unreadHead;

    /// <summary>Holds the unfinished record at the end of one chunk, with which the next chunk starts.</summary>
    private char[] carry = [];
    private int carried;

    private long nextLine = 1;
    private bool readerEnded;

    public TextSource(ReadContext context, InputFile input)
    {
        this.context = context;
        origin = input.Stream.CanSeek ? input.Stream.Position : 0;

        Encoding encoding = TextEncodings.Detect(input.Head, context.Options.Encoding) ?? Utf8WithFallback();
        reader = new StreamReader(
            input.Stream,
            encoding,
            detectEncodingFromByteOrderMarks: false,
            DecoderBytes,
            leaveOpen: true
        );

        TextHead head = TextHead.Read(context, reader);
        Head = head.WholeLines;
        HeadIsAll = head.IsAll;
        unreadHead = head.Text;
        readerEnded = head.IsAll;
    }

    /// <summary>
    /// Finds where the last whole record of a text ends, or 0. With <paramref name="isLast"/>, no more text follows.
    /// </summary>
    public delegate int RecordEnd(Span<char> text, bool isLast);

    /// <summary>The first lines, each complete.</summary>
    public string Head { get; }

    public bool HeadIsAll { get; }

    public bool IsAtEnd => IsAllRead && carried == 0;

    /// <summary>Whether bytes that are not UTF-8 were read as Windows-1252.</summary>
    public bool GuessedEncoding => fallback.WasUsed;

    private bool IsAllRead => readerEnded && unreadHead.IsEmpty;

    /// <summary>Measures a file that is long, plain and in UTF-8, in a pass of its own. Others give null.</summary>
    public TextSize? MeasureFile()
    {
        bool isUtf8 = reader.CurrentEncoding.CodePage == Encoding.UTF8.CodePage;
        if (HeadIsAll || !reader.BaseStream.CanSeek || !isUtf8)
            return null;
        return TextSize.Measure(reader.BaseStream, origin);
    }

    /// <summary>Passes over the head's lines before the given one.</summary>
    public void SkipTo(long firstLine)
    {
        var lines = new LineReader(unreadHead.Span, nextLine);
        while (nextLine < firstLine && lines.Next(out _))
            nextLine++;
        unreadHead = unreadHead[^lines.Remaining..];
    }

    /// <summary>Fills a chunk with the next records. Without <paramref name="recordEnd"/>, each is a line.</summary>
    public void ReadChunk(TextChunk chunk, RecordEnd? recordEnd)
    {
        context.ThrowIfCancelled();
        StartWithCarry(chunk);
        int filled = FillUntilRecordEnds(chunk, recordEnd ?? LineEnd);
        Carry(chunk.Buffer.AsSpan(chunk.Length..filled));

        chunk.FirstLine = nextLine;
        nextLine += LineReader.CountEnds(chunk.Text);
    }

    public void Dispose() => reader.Dispose();

    private static int LineEnd(Span<char> text, bool isLast) => isLast ? text.Length : LineReader.EndOfLastLine(text);

    private Encoding Utf8WithFallback() =>
        Encoding.GetEncoding(Encoding.UTF8.CodePage, EncoderFallback.ExceptionFallback, fallback);

    private void StartWithCarry(TextChunk chunk)
    {
        int size = Math.Max(context.Options.ChunkLength, Math.Min(2 * carried, Limits.LineLength));
        if (chunk.Buffer.Length < size)
            chunk.Buffer = GC.AllocateUninitializedArray<char>(size);
        carry.AsSpan(0, carried).CopyTo(chunk.Buffer);
    }

    /// <summary>
    /// Grows the buffer until it holds a whole record, and sets the chunk's length to the end of the last.
    /// Returns the number of characters in the buffer.
    /// </summary>
    private int FillUntilRecordEnds(TextChunk chunk, RecordEnd recordEnd)
    {
        int filled = carried;
        while (true)
        {
            filled += Fill(chunk.Buffer.AsSpan(filled));
            Span<char> text = chunk.Buffer.AsSpan(0, filled);
            chunk.Length = recordEnd(text, isLast: IsAllRead);
            if (chunk.Length > 0 || IsAllRead)
                return filled;
            if (filled >= Limits.LineLength)
                throw context.Fault(Wording.LineTooLong, nextLine);

            chunk.Buffer = GC.AllocateUninitializedArray<char>(Math.Min(2 * filled, Limits.LineLength));
            text.CopyTo(chunk.Buffer);
        }
    }

    /// <summary>Takes from the head first, and then from the reader. Returns the number of characters.</summary>
    private int Fill(Span<char> space)
    {
        int taken = Math.Min(space.Length, unreadHead.Length);
        unreadHead.Span[..taken].CopyTo(space);
        unreadHead = unreadHead[taken..];
        if (readerEnded || taken == space.Length)
            return taken;

        taken += reader.ReadBlock(space[taken..]);
        readerEnded = taken < space.Length;
        return taken;
    }

    private void Carry(ReadOnlySpan<char> unfinished)
    {
        carried = unfinished.Length;
        if (carry.Length < carried)
            carry = new char[2 * carried];
        unfinished.CopyTo(carry);
    }
}
