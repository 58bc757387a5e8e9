using System.Runtime.CompilerServices;
using csFastFloat;

namespace L1Native.IO;

/// <summary>How a file writes its numbers.</summary>
/// <param name="Mark">The decimal mark.</param>
/// <param name="IsCertain">Whether the mark is known, so that the other of point and comma can only separate thousands.</param>
internal readonly record struct NumberFormat(char Mark, bool IsCertain)
{
    private const int LongestDecorated = 128;

    public static NumberFormat Plain => new('.', IsCertain: false);

    public static NumberFormat Point => new('.', IsCertain: true);

    public static NumberFormat Comma => new(',', IsCertain: true);

    public char OtherMark => Mark == '.' ? ',' : '.';

    public static bool IsNumberInAnyFormat(ReadOnlySpan<char> text) =>
        Point.TryParse(text, out _) || Comma.TryParse(text, out _);

    /// <summary>Reads a finite number with nothing around it. This is the path that nearly every cell takes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryParsePlain(ReadOnlySpan<char> text, out double value)
    {
        value = 0;
        return !text.IsEmpty
            && char.IsAsciiDigit(text[^1])
            && FastDoubleParser.TryParseDouble(text, out int used, out value, NumberStyles.Float, Mark, '\0')
            && used == text.Length
            && double.IsFinite(value);
    }

    /// <summary>Also reads infinity, thousands separators, the typographic minus, full-width digits and Fortran's 1.5D+03.</summary>
    public bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (TryParsePlain(text, out value))
            return true;
        if (text.IsEmpty || text.Length > LongestDecorated)
            return false;
        Span<char> plain = stackalloc char[text.Length];
        for (int i = 0; i < text.Length; i++)
            plain[i] = text[i] == '\u2212' ? '-' : CellText.HalfWidth(text[i]);
        int sign = plain[0] is '-' or '+' ? 1 : 0;
        if (IsInfinity(plain[sign..]))
        {
            value = plain[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        plain = plain[..(sign + Ungroup(plain[sign..]))];
        if (plain.ContainsAny(OtherMark, '\0') || plain[^1] == ',')
            return false;
        int exponent = plain.IndexOfAny('D', 'd');
        if (exponent > 0 && plain[..exponent].Contains(Mark) && plain[(exponent + 1)..] is ['+' or '-', ..])
            plain[exponent] = 'e';
        plain.Replace(',', '.');
        const NumberStyles Styles =
            NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
        return double.TryParse(plain, Styles, CultureInfo.InvariantCulture, out value) && !double.IsNaN(value);
    }

    /// <summary>The one form of a label, so that +1, 1 and 1.0 are the same.</summary>
    public string Label(string text) =>
        TryParse(text, out double value) ? Wording.Number(value) : CellText.Category(text);

    private static bool IsInfinity(ReadOnlySpan<char> text) =>
        text.Equals("inf", StringComparison.OrdinalIgnoreCase)
        || text.Equals("infinity", StringComparison.OrdinalIgnoreCase)
        || text is "\u221E";

    /// <summary>Takes the separators out of well-formed groups, Indian ones (12,34,567) included, and returns the new length.</summary>
    private int Ungroup(Span<char> text)
    {
        int first = text.IndexOfAnyExceptInRange('0', '9');
        if (first is < 1 or > 3 || text[0] == '0')
            return text.Length;
        char separator = text[first];
        if (
            separator is not (' ' or '\u00A0' or '\u202F' or '\u2009' or '\'' or '\u2019')
            && !(IsCertain && separator == OtherMark)
        )
            return text.Length;
        int end = first,
            digits = 0;
        while (end < text.Length && text[end] == separator)
        {
            digits = text[(end + 1)..].IndexOfAnyExceptInRange('0', '9') is >= 0 and int run
                ? run
                : text.Length - end - 1;
            if (digits != 3 && !(digits == 2 && separator == ','))
                return text.Length;
            end += digits + 1;
        }

        if (digits != 3)
            return text.Length;
        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (i >= end || text[i] != separator)
                text[length++] = text[i];
        }

        return length;
    }
}
