using System.Text;

namespace L1Native.IO;

/// <summary>Chooses the encoding of a text file.</summary>
internal static class TextEncodings
{
    /// <summary>The encoding of a name or a code page, set to throw on bytes that it does not allow; or null.</summary>
    public static Encoding? Find(string name)
    {
        name = name.Trim().ToLowerInvariant();
        name = name switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" => "utf-16",
            "latin-1" => "latin1",
            "ansi" => "1252",
            _ => name,
        };
        (EncoderFallback encoder, DecoderFallback decoder) = (
            EncoderFallback.ExceptionFallback,
            DecoderFallback.ExceptionFallback
        );
        try
        {
            return
                int.TryParse(
                    name.StartsWith("cp", StringComparison.Ordinal) ? name[2..] : name,
                    NumberStyles.None,
                    CultureInfo.InvariantCulture,
                    out int page
                )
                && page > 0
                ? CodePagesEncodingProvider.Instance.GetEncoding(page, encoder, decoder)
                    ?? Encoding.GetEncoding(page, encoder, decoder)
                : CodePagesEncodingProvider.Instance.GetEncoding(name, encoder, decoder)
                    ?? Encoding.GetEncoding(name, encoder, decoder);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>The encoding that a byte-order mark names, else the one asked for, else UTF-16 by its zero bytes; null for UTF-8 without a mark.</summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head, string? asked) =>
        head switch
        {
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => null,
            _ when asked is not null => Find(asked),
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };
}

/// <summary>Reads each byte that is not part of a UTF-8 sequence as Windows-1252, and remembers that there was one.</summary>
internal sealed class WesternFallback : DecoderFallback
{
    private string? characters;

    public bool WasUsed => characters is not null;

    public override int MaxCharCount => 4;

    public override DecoderFallbackBuffer CreateFallbackBuffer() => new Buffer(this);

    private char Decode(byte value) =>
        (characters ??= TextEncodings.Find("1252")!.GetString([.. Enumerable.Range(0, 256).Select(b => (byte)b)]))[
            value
        ];

    private sealed class Buffer(WesternFallback owner) : DecoderFallbackBuffer
    {
        private byte[] bytes = [];
        private int next;

        public override int Remaining => bytes.Length - next;

        public override bool Fallback(byte[] bytesUnknown, int index)
        {
            (bytes, next) = (bytesUnknown, 0);
            return true;
        }

        public override char GetNextChar() => next < bytes.Length ? owner.Decode(bytes[next++]) : '\0';

        public override bool MovePrevious() => next > 0 && next-- > 0;
    }
}
