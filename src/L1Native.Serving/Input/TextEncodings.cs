using System.Text;

namespace L1Native.IO;

/// <summary>Chooses the encoding of a text file.</summary>
internal static class TextEncodings
{
    /// <summary>The encoding of a name or a code page, set to throw on bytes that it does not allow; or null.</summary>
    public static Encoding? Find(string name)
    {
        name = StandardName(name.Trim().ToLowerInvariant());
        try
        {
            return CodePageIn(name) is { } page ? ByCodePage(page) : ByName(name);
        }
        catch (Exception error) when (error is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>
    /// The encoding that a byte-order mark names, else the one asked for, else UTF-16 by its zero bytes.
    /// Null stands for UTF-8, which the caller may read with a fallback to Windows-1252.
    /// </summary>
    public static Encoding? Detect(ReadOnlySpan<byte> head, string? asked) =>
        head switch
        {
            // The byte-order marks of UTF-32, UTF-16 and UTF-8.
            [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
            [0, 0, 0xFE, 0xFF, ..] => new UTF32Encoding(bigEndian: true, byteOrderMark: true),
            [0xFF, 0xFE, ..] => Encoding.Unicode,
            [0xFE, 0xFF, ..] => Encoding.BigEndianUnicode,
            [0xEF, 0xBB, 0xBF, ..] => null,

            _ when asked is not null => Find(asked),

            // In UTF-16, every second byte of Latin text is zero.
            [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
            [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
            _ => null,
        };

    /// <summary>Translates names that other programs use and .NET does not know.</summary>
    private static string StandardName(string name) =>
        name switch
        {
            "utf8" or "utf-8-sig" => "utf-8",
            "utf16" => "utf-16",
            "latin-1" => "latin1",
            "ansi" => "1252",
            _ => name,
        };

    /// <summary>The number in a name such as 1251 or cp1251.</summary>
    private static int? CodePageIn(string name)
    {
        string digits = name.StartsWith("cp", StringComparison.Ordinal) ? name[2..] : name;
        bool isNumber = int.TryParse(digits, NumberStyles.None, CultureInfo.InvariantCulture, out int page);
        return isNumber && page > 0 ? page : null;
    }

    private static Encoding ByCodePage(int page)
    {
        EncoderFallback encoder = EncoderFallback.ExceptionFallback;
        DecoderFallback decoder = DecoderFallback.ExceptionFallback;
        return CodePagesEncodingProvider.Instance.GetEncoding(page, encoder, decoder)
            ?? Encoding.GetEncoding(page, encoder, decoder);
    }

    private static Encoding ByName(string name)
    {
        EncoderFallback encoder = EncoderFallback.ExceptionFallback;
        DecoderFallback decoder = DecoderFallback.ExceptionFallback;
        return CodePagesEncodingProvider.Instance.GetEncoding(name, encoder, decoder)
            ?? Encoding.GetEncoding(name, encoder, decoder);
    }
}
