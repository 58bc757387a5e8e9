namespace L1Native.IO;

/// <summary>Whole records of a text, in a buffer that is used again.</summary>
internal sealed class TextChunk
{
    public char[] Buffer { get; set; } = [];

    public int Length { get; set; }

    public long FirstLine { get; set; }

    public Span<char> Text => Buffer.AsSpan(0, Length);
}
