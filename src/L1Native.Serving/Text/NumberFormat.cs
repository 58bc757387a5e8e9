using System.Numerics;
using System.Runtime.CompilerServices;
using csFastFloat;

namespace L1Native.IO;

/// <summary>How a file writes its numbers.</summary>
/// <param name="Mark">The decimal mark.</param>
/// <param name="IsCertain">
/// Whether the mark is known, so that the other of point and comma can only separate thousands.
/// </param>
internal readonly record struct NumberFormat(char Mark, bool IsCertain)
{
    /// <summary>A number that is not plain is rewritten on the stack, so its length needs a bound.</summary>
    private const int LongestDecorated = 128;

    private const char TypographicMinus = '\u2212';
    private const string InfinitySign = "\u221E";

    private const NumberStyles PlainStyles =
        NumberStyles.AllowLeadingSign | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;

    /// <summary>A decimal point, and no commas.</summary>
    public static NumberFormat Plain => new('.', IsCertain: false);

    /// <summary>As in 1,234.5.</summary>
    public static NumberFormat Point => new('.', IsCertain: true);

    /// <summary>As in 1.234,5.</summary>
    public static NumberFormat Comma => new(',', IsCertain: true);

    public char OtherMark => Mark == '.' ? ',' : '.';

    public static bool IsNumberInAnyFormat(ReadOnlySpan<char> text) => TryParseInAnyFormat(text, out _);

    /// <summary>Reads a number with a decimal point if it can, and else with a decimal comma.</summary>
    public static bool TryParseInAnyFormat(ReadOnlySpan<char> text, out double value) =>
        Point.TryParse(text, out value) || Comma.TryParse(text, out value);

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

    /// <summary>
    /// Also reads infinity, thousands separators, the typographic minus, full-width digits and Fortran's 1.5D+03.
    /// </summary>
    public bool TryParse(ReadOnlySpan<char> text, out double value)
    {
        if (TryParsePlain(text, out value))
            return true;
        if (text.IsEmpty || text.Length > LongestDecorated)
            return false;

        Span<char> number = stackalloc char[text.Length];
        CopyAsAscii(text, number);

        int signLength = number[0] is '-' or '+' ? 1 : 0;
        if (IsInfinity(number[signLength..]))
        {
            value = number[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
            return true;
        }

        int unsignedLength = DigitGroups.RemoveSeparators(number[signLength..], this);
        number = number[..(signLength + unsignedLength)];
        if (HasStrayCharacter(number))
            return false;

        ReplaceFortranExponent(number);
        number.Replace(',', '.');
        return double.TryParse(number, PlainStyles, CultureInfo.InvariantCulture, out value) && !double.IsNaN(value);
    }

    /// <summary>
    /// The one form of a label, so that +1, 1 and 1.0 are the same. A code such as 0117 keeps its zeros. A whole number
    /// that a double would round keeps its digits, since long identifiers differ only in their last.
    /// </summary>
    public string Label(string text)
    {
        if (!TryParse(text, out double value) || (text.StartsWith('0') && IsPaddedCode(CellText.Category(text))))
            return CellText.Category(text);

        bool mayBeRounded = double.IsFinite(value) && Math.Abs(value) >= Limits.ExactIntegers;
        if (mayBeRounded && TryParseWhole(text, out BigInteger whole) && whole != new BigInteger(value))
            return whole.ToString(CultureInfo.InvariantCulture);
        return Wording.Number(value);
    }

    /// <summary>A label without leading zeros, which any program that takes it for a number drops.</summary>
    public static string Unpadded(string label) => IsPaddedCode(label) ? label.TrimStart('0').PadLeft(1, '0') : label;

    private static bool IsPaddedCode(ReadOnlySpan<char> text) =>
        text is ['0', _, ..] && !text.ContainsAnyExceptInRange('0', '9');

    private static bool TryParseWhole(string text, out BigInteger whole) =>
        BigInteger.TryParse(CellText.Category(text), NumberStyles.Integer, CultureInfo.InvariantCulture, out whole);

    private static void CopyAsAscii(ReadOnlySpan<char> text, Span<char> copy)
    {
        for (int i = 0; i < text.Length; i++)
            copy[i] = text[i] == TypographicMinus ? '-' : CellText.HalfWidth(text[i]);
    }

    private static bool IsInfinity(ReadOnlySpan<char> text) =>
        text.Equals("inf", StringComparison.OrdinalIgnoreCase)
        || text.Equals("infinity", StringComparison.OrdinalIgnoreCase)
        || text is InfinitySign;

    /// <summary>The other mark, a NUL or a final comma, each of which the last step could let through.</summary>
    private bool HasStrayCharacter(ReadOnlySpan<char> number) =>
        number.ContainsAny(OtherMark, '\0') || number[^1] == ',';

    /// <summary>The D needs a mark before it and a sign after it, so that a code such as 1D3 stays text.</summary>
    private void ReplaceFortranExponent(Span<char> number)
    {
        int letter = number.IndexOfAny('D', 'd');
        if (letter > 0 && number[..letter].Contains(Mark) && number[(letter + 1)..] is ['+' or '-', ..])
            number[letter] = 'e';
    }
}
