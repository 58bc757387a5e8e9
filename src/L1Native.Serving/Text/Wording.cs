namespace L1Native.IO;

/// <summary>Pieces of messages. Text from a file is cut short, because one broken cell can hold megabytes.</summary>
internal static class Wording
{
    /// <summary>In characters: enough to recognise a cell, and short enough to leave the message readable.</summary>
    private const int LongestQuote = 60;

    /// <summary>Further names are only counted.</summary>
    private const int LongestList = 8;

    public static string LineTooLong =>
        Invariant($"the line is longer than the limit of {Limits.LineLength} characters, ")
        + "or opens a quote that is never closed.";

    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    /// <summary>The shortest text that reads back as the same number. Adding zero turns -0 into 0.</summary>
    public static string Number(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string List(IReadOnlyCollection<string> names)
    {
        string shown = string.Join(", ", names.Take(LongestList).Select(name => Quote(name)));
        int hidden = names.Count - LongestList;
        return hidden > 0 ? Invariant($"{shown} and {hidden} more") : shown;
    }

    public static string Count(long count, string noun) => count == 1 ? $"1 {noun}" : Invariant($"{count} {noun}s");

    /// <summary>Names a row by its line where there is one.</summary>
    public static string Place(LineMap? lines, int row) =>
        lines is null ? Invariant($"row {row + 1}") : Invariant($"line {lines[row]}");

    /// <summary>Whether a name can be shown whole and unchanged, so that an option can repeat it.</summary>
    public static bool IsPasteable(string name) =>
        name.Length <= LongestQuote
        && SafeText.ForTerminal(name) == name
        && name is not (['-' or '@', ..] or [.., '\\']);

    /// <summary>An option with a list of columns, ready to paste into a shell.</summary>
    public static string Option(string option, params string[] columns) =>
        ShellOption(option, string.Join(',', columns.Select(name => name.Replace(",", @"\,"))));

    /// <summary>An option with any text, likewise.</summary>
    public static string ShellOption(string option, string text)
    {
        if (text.All(IsPlainInShell))
            return $"{option} {text}";

        if (!OperatingSystem.IsWindows())
            return $"{option} '{text.Replace("'", @"'\''")}'";

        // Windows' cmd knows only double quotes. PowerShell would run some text between those, and so gets its own.
        return text.AsSpan().ContainsAny("$`\"%") ? $"{option} '{text.Replace("'", "''")}'" : $"{option} \"{text}\"";
    }

    private static bool IsPlainInShell(char character) =>
        char.IsLetterOrDigit(character) || character is '_' or '.' or ',';
}
