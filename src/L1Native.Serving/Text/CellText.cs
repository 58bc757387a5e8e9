namespace L1Native.IO;

/// <summary>The text of one cell: its trimming, its spellings of a missing value, and its form as a name.</summary>
internal static class CellText
{
    /// <summary>
    /// Stands for a quote that neither opens nor closes a field, while a line is split.
    /// Unicode reserves this character for such use.
    /// </summary>
    public const char StrayQuote = '\uFFFF';

    /// <summary>
    /// Stands for a line break in a workbook's cell, so that each row is one line. It too is reserved.
    /// </summary>
    public const char BreakInCell = '\uFFFE';

    private const char FirstSpaceBeyondAscii = '\u0085';
    private const char NoBreakSpace = '\u00A0';
    private const char ZeroWidthSpace = '\u200B';
    private const char ByteOrderMark = '\uFEFF';

    // The full-width forms repeat ASCII from ! to ~, in the same order.
    private const char FirstFullWidth = '\uFF01';
    private const char LastFullWidth = '\uFF5E';
    private const int FullWidthShift = FirstFullWidth - '!';

    /// <summary>The case is exact, because Na and Nan are names.</summary>
    public static HashSet<string> MissingWords { get; } =
    ["NA", "N/A", "n/a", "NaN", "nan", "NAN", "?", "null", "NULL", "#N/A", "<NA>", "NaT", "\\N"];

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> MissingSpans =
        MissingWords.GetAlternateLookup<ReadOnlySpan<char>>();

    /// <summary>
    /// Control characters count as space, because exports pad with NUL and end with Ctrl-Z.
    /// So does a byte-order mark, which joined files have inside.
    /// </summary>
    public static bool IsSpace(char c) =>
        c <= ' '
        || (
            c >= FirstSpaceBeyondAscii && (char.IsWhiteSpace(c) || c is ByteOrderMark or ZeroWidthSpace or BreakInCell)
        );

    public static ReadOnlySpan<char> Trim(ReadOnlySpan<char> text)
    {
        while (!text.IsEmpty && IsSpace(text[0]))
            text = text[1..];
        while (!text.IsEmpty && IsSpace(text[^1]))
            text = text[..^1];
        return text;
    }

    public static bool IsQuoted(ReadOnlySpan<char> field) => Trim(field) is ['"', ..];

    /// <summary>A field without the spaces and quotes around it.</summary>
    public static ReadOnlySpan<char> Content(ReadOnlySpan<char> field)
    {
        field = Trim(field);
        return field is ['"', .. var inside, '"'] ? Trim(inside) : field;
    }

    /// <summary>The text that a field's content stands for: doubled and stray quotes become plain ones.</summary>
    public static string Unescape(ReadOnlySpan<char> content) =>
        content.ToString().Replace("\"\"", "\"").Replace(StrayQuote, '"').Replace(BreakInCell, ' ');

    /// <summary>A field as other programs hand it on: without its quotes, but with its spaces.</summary>
    public static string Spelling(string field) =>
        Unescape((Trim(field) is ['"', .. var inside, '"'] ? inside.ToString() : field).Replace(BreakInCell, '\n'));

    /// <summary>The one form of a name that has several spellings which look alike.</summary>
    public static string Name(string text) => AsString(Name(text.AsSpan()), text);

    /// <summary>The same, which allocates only where a character has to change.</summary>
    public static ReadOnlySpan<char> Name(ReadOnlySpan<char> text)
    {
        text = Trim(text);
        if (text.ContainsAny(NoBreakSpace, '\r'))
            text = text.ToString().Replace(NoBreakSpace, ' ').Replace("\r\n", "\n").Replace('\r', '\n');
        return Accents.Compose(text);
    }

    /// <summary>The one form of a category: as that of a name, and TRUE is true, and 12.0 is 12.</summary>
    public static string Category(string text) => AsString(Category(text.AsSpan()), text);

    /// <summary>The same, which allocates only where a character has to change.</summary>
    public static ReadOnlySpan<char> Category(ReadOnlySpan<char> text)
    {
        ReadOnlySpan<char> name = Name(text);
        if (name.Equals("true", StringComparison.OrdinalIgnoreCase))
            return "true";
        if (name.Equals("false", StringComparison.OrdinalIgnoreCase))
            return "false";
        return IsIntegerWithZeroDecimal(name) ? name[..^2] : name;
    }

    /// <summary>Missing in any column.</summary>
    public static bool IsMissing(ReadOnlySpan<char> content) => content.IsEmpty || MissingSpans.Contains(content);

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

    public static CellKind KindOf(string content)
    {
        if (content.Length == 0)
            return CellKind.Empty;
        if (NumberFormat.IsNumberInAnyFormat(content))
            return CellKind.Number;
        return IsMissingNumber(content) ? CellKind.Missing : CellKind.Text;
    }

    /// <summary>The text of a date in a file that has a type for dates.</summary>
    public static string OfDate(DateTime date)
    {
        string pattern = date.TimeOfDay == TimeSpan.Zero ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm:ss.FFFFFFF";
        return date.ToString(pattern, CultureInfo.InvariantCulture);
    }

    /// <summary>The ASCII character behind a full-width one. Any other character stays as it is.</summary>
    public static char HalfWidth(char c) =>
        c is >= FirstFullWidth and <= LastFullWidth ? (char)(c - FullWidthShift) : c;

    private static string AsString(ReadOnlySpan<char> form, string original) =>
        form.SequenceEqual(original) ? original : form.ToString();

    /// <summary>Such as 12.0, which pandas writes for 12.</summary>
    private static bool IsIntegerWithZeroDecimal(ReadOnlySpan<char> text)
    {
        if (text is not [.. var integer, '.' or ',', '0'])
            return false;

        // .NET's searches for a range allocate until they have been optimised.
        ReadOnlySpan<char> digits = integer.TrimStart('-');
        return !digits.IsEmpty && digits.TrimStart("0123456789").IsEmpty;
    }
}
