namespace L1Native.IO;

/// <summary>The order of categories and labels, and the forms in which names are compared.</summary>
internal static class Names
{
    private const char LeftQuote = '\u2018';
    private const char RightQuote = '\u2019';
    private const char EnDash = '\u2013';
    private const char EmDash = '\u2014';

    /// <summary>Numbers first, by value; then text, regardless of case and of the machine's locale.</summary>
    public static string[] Sorted(IEnumerable<string> names)
    {
        string[] sorted = [.. names];
        Array.Sort(sorted, Compare);
        return sorted;
    }

    /// <summary>A name without case, spacing, or what word processors and East Asian keyboards bring in.</summary>
    public static string Loose(string name) =>
        string.Concat(name.Select(PlainForm).Where(c => !SeparatesWords(c)).Select(char.ToUpperInvariant));

    private static char PlainForm(char c) =>
        c switch
        {
            LeftQuote or RightQuote => '\'',
            EnDash or EmDash => '-',
            _ => CellText.HalfWidth(c),
        };

    private static bool SeparatesWords(char c) => char.IsWhiteSpace(c) || c is '_' or '-' or '.';

    private static int Compare(string a, string b)
    {
        int order = ValueOf(a).CompareTo(ValueOf(b));
        if (order == 0)
            order = string.Compare(a, b, StringComparison.OrdinalIgnoreCase);
        if (order == 0)
            order = string.CompareOrdinal(a, b);
        return order;
    }

    /// <summary>Text counts as infinity, which puts it after every number.</summary>
    private static double ValueOf(string name) =>
        NumberFormat.Plain.TryParsePlain(name, out double value) ? value : double.PositiveInfinity;
}
