namespace L1Native.IO;

/// <summary>Pieces of messages. Text from a file is cut short, because a broken file can hold megabytes in one cell.</summary>
internal static class Wording
{
    public const string OfferDrop = "Fill it in, or leave out such rows with --missing drop.";

    private const int LongestQuote = 60;
    private const int LongestList = 8;

    public static string LineTooLong =>
        Invariant(
            $"the line is longer than the limit of {Limits.LineLength} characters, or opens a quote that is never closed."
        );

    public static string Quote(ReadOnlySpan<char> text) =>
        text.Length <= LongestQuote ? $"'{text}'" : $"'{text[..LongestQuote]}...'";

    /// <summary>The shortest text that reads back as the same number. Negative zero is written as zero.</summary>
    public static string Number(double value) => (value + 0.0).ToString(CultureInfo.InvariantCulture);

    public static string List(IReadOnlyCollection<string> names) =>
        string.Join(", ", names.Take(LongestList).Select(name => Quote(name)))
        + (names.Count > LongestList ? Invariant($" and {names.Count - LongestList} more") : "");

    public static string Count(long count, string noun) => Invariant($"{count} {noun}{(count == 1 ? "" : "s")}");

    /// <summary>An option with a column's name, ready to paste into a shell.</summary>
    public static string Option(string option, string column) =>
        option
        + " "
        + (
            column.Length <= LongestQuote && column.All(c => char.IsLetterOrDigit(c) || c is '_' or '.')
                ? column
                : Quote(column)
        );
}
