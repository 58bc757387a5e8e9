namespace L1Native.IO;

/// <summary>The text of one cell: its trimming, its spellings of a missing value, and its form as a name.</summary>
internal static class CellText
{
    /// <summary>Stands for a quote that neither opens nor closes a field, while a line is split. Unicode reserves it for such use.</summary>
    public const char StrayQuote = '\uFFFF';

    /// <summary>Control characters count as space: exports pad with NUL, and end with Ctrl-Z. Joined files have a byte-order mark inside.</summary>
    public static bool IsSpace(char c) =>
        c <= ' ' || (c >= '\u0085' && (char.IsWhiteSpace(c) || c is '\uFEFF' or '\u200B'));

    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsSpace(text[0]))
            text = text[1..];
        while (!text.IsEmpty && IsSpace(text[^1]))
            text = text[..^1];
        return text;
    }

    /// <summary>A field without the spaces and quotes around it.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> field)
    {
        field = Trim(field);
        return field is ['"', .. var inside, '"'] ? Trim(inside) : field;
    }

    public static string Unescape(ReadOnlySpan<char> content) =>
        content.ToString().Replace("\"\"", "\"").Replace(StrayQuote, '"');

    /// <summary>The one form of a name that has several spellings which look alike.</summary>
    public static string Name(string text) =>
        Accents.Compose(Trim(text).ToString().Replace('\u00A0', ' ').Replace("\r\n", "\n").Replace('\r', '\n'));

    /// <summary>As <see cref="Name"/>, and also for truth values in any case, and for 12.0, which pandas writes for 12.</summary>
    public static string Category(string text)
    {
        text = Name(text);
        if (Truth(text) is { } truth)
            return truth ? "true" : "false";
        return
            text is [_, .., '.' or ',', '0']
            && text.AsSpan(..^2).TrimStart('-') is [_, ..] whole
            && !whole.ContainsAnyExceptInRange('0', '9')
            ? text[..^2]
            : text;
    }

    public static bool? Truth(ReadOnlySpan<char> text) =>
        text.Equals("true", StringComparison.OrdinalIgnoreCase) ? true
        : text.Equals("false", StringComparison.OrdinalIgnoreCase) ? false
        : null;

    /// <summary>Missing in any column. The case is exact, because Na and Nan are names.</summary>
    public static bool IsMissing(ReadOnlySpan<char> content) =>
        content
            is ""
                or "NA"
                or "N/A"
                or "n/a"
                or "NaN"
                or "nan"
                or "NAN"
                or "?"
                or "null"
                or "NULL"
                or "#N/A"
                or "<NA>"
                or "NaT"
                or "\\N";

    /// <summary>Missing where a number is expected. These could be categories elsewhere.</summary>
    public static bool IsMissingNumber(ReadOnlySpan<char> content) =>
        IsMissing(content)
        || content
            is "na"
                or "Na"
                or "Nan"
                or "-nan"
                or "n.a."
                or "Null"
                or "None"
                or "none"
                or "missing"
                or "."
                or "-"
                or "--";

    public static char HalfWidth(char c) => c is >= '\uFF01' and <= '\uFF5E' ? (char)(c - 0xFEE0) : c;
}
