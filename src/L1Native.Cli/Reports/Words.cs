using System.Globalization;

namespace L1Native.Cli;

/// <summary>Numbers, names and lists as people read them.</summary>
internal static class Words
{
    /// <summary>A longer name would push the other columns of a table off the screen.</summary>
    private const int LongestName = 48;

    private const string Ellipsis = "..";

    /// <summary>Each unit of time or size is this many of the one before.</summary>
    private const double UnitRatio = 1000;

    /// <summary>From here, three digits round up to 1e+03, so the next unit takes over.</summary>
    private const double RoundsToNextUnit = 999.5;

    /// <summary>From here, three digits hold no fraction, and soon would need an exponent.</summary>
    private const double WholeSecondsFrom = 100;

    private const double PerCent = 100;

    private static readonly string[] SizeUnits = ["B", "kB", "MB", "GB", "TB", "PB"];

    public static string Number(double value, int digits = Digits.Usual) =>
        WithoutNegativeZero(value).ToString($"g{digits}", CultureInfo.InvariantCulture);

    /// <summary>Adding 0 turns -0 into 0, and changes no other number.</summary>
    public static double WithoutNegativeZero(double value) => value + 0.0;

    public static string Percent(double share, int decimals) =>
        (PerCent * share).ToString($"F{decimals}", CultureInfo.InvariantCulture) + "%";

    public static string Count(long count, string noun) => $"{count:N0} {Plural(count, noun)}";

    public static string Plural(long count, string noun) => count == 1 ? noun : noun + "s";

    public static string Shape(ILinearOperator matrix) => $"{matrix.Rows:N0} x {matrix.Columns:N0}";

    public static string Duration(TimeSpan time) =>
        time.TotalSeconds switch
        {
            < RoundsToNextUnit / UnitRatio => $"{Number(time.TotalMilliseconds, Digits.Rough)} ms",
            < WholeSecondsFrom => $"{Number(time.TotalSeconds, Digits.Rough)} s",
            _ => $"{time.TotalSeconds:N0} s",
        };

    public static string Size(double bytes)
    {
        double amount = bytes;
        int unit = 0;
        while (amount >= RoundsToNextUnit && unit < SizeUnits.Length - 1)
        {
            amount /= UnitRatio;
            unit++;
        }

        return $"{Number(amount, Digits.Rough)} {SizeUnits[unit]}";
    }

    /// <summary>
    /// A name from a user's file, made harmless. A long one is cut in the middle, since a category's is at its end.
    /// </summary>
    public static string Name(string name)
    {
        var text = new StringInfo(SafeText.ForTerminal(name));
        int length = text.LengthInTextElements;
        if (length <= LongestName)
            return text.String;

        int kept = (LongestName - Ellipsis.Length) / 2;
        return text.SubstringByTextElements(0, kept) + Ellipsis + text.SubstringByTextElements(length - kept);
    }

    /// <summary>Those that are defined, each after its name.</summary>
    public static string Scores(IEnumerable<(string Name, double Value)> scores)
    {
        IEnumerable<string> figures = scores
            .Where(score => double.IsFinite(score.Value))
            .Select(score => $"{score.Name} {Number(score.Value, Digits.Score)}");
        return string.Join(", ", figures.DefaultIfEmpty("no score is defined"));
    }

    public static string List(IReadOnlyList<string> items, int most)
    {
        string shown = string.Join(", ", items.Take(most).Select(Name));
        return items.Count > most ? $"{shown} and {items.Count - most:N0} more" : shown;
    }
}
