namespace L1Native.IO;

/// <summary>Thousands separators, as in 1,234,567, in 1'234'567 and in the Indian 12,34,567.</summary>
internal static class DigitGroups
{
    private const int GroupLength = 3;
    private const int IndianGroupLength = 2;

    private const char NoBreakSpace = '\u00A0';
    private const char NarrowNoBreakSpace = '\u202F';
    private const char ThinSpace = '\u2009';
    private const char TypographicApostrophe = '\u2019';

    /// <summary>
    /// Takes the separators out of a number without a sign, and returns its new length.
    /// Unless all groups are well formed, the text stays as it is.
    /// </summary>
    public static int RemoveSeparators(Span<char> text, NumberFormat format)
    {
        int firstSeparator = text.IndexOfAnyExceptInRange('0', '9');
        bool startsWithGroup = firstSeparator is >= 1 and <= GroupLength && text[0] != '0';
        if (!startsWithGroup || !IsSeparator(text[firstSeparator], format))
            return text.Length;

        char separator = text[firstSeparator];
        if (EndOfGroups(text, firstSeparator) is not { } end)
            return text.Length;

        int length = 0;
        for (int i = 0; i < text.Length; i++)
        {
            if (i < end && text[i] == separator)
                continue;
            text[length] = text[i];
            length++;
        }

        return length;
    }

    private static bool IsSeparator(char c, NumberFormat format) =>
        c is ' ' or NoBreakSpace or NarrowNoBreakSpace or ThinSpace or '\'' or TypographicApostrophe
        || (format.IsCertain && c == format.OtherMark);

    /// <summary>Where the last group ends, or null if a group has the wrong length. The last is never short.</summary>
    private static int? EndOfGroups(ReadOnlySpan<char> text, int firstSeparator)
    {
        char separator = text[firstSeparator];
        int end = firstSeparator;
        int digits = 0;
        while (end < text.Length && text[end] == separator)
        {
            digits = CountLeadingDigits(text[(end + 1)..]);
            bool isIndianGroup = digits == IndianGroupLength && separator == ',';
            if (digits != GroupLength && !isIndianGroup)
                return null;
            end += 1 + digits;
        }

        return digits == GroupLength ? end : null;
    }

    private static int CountLeadingDigits(ReadOnlySpan<char> text)
    {
        int firstOther = text.IndexOfAnyExceptInRange('0', '9');
        return firstOther >= 0 ? firstOther : text.Length;
    }
}
