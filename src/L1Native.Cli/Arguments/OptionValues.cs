using System.Globalization;

namespace L1Native.Cli;

/// <summary>
/// Reads options' values. Each gives null where the option is absent, and names the option where its value is bad.
/// </summary>
internal static class OptionValues
{
    public static bool Has(this ParseResult line, Option option) => line.GetResult(option) is { Implicit: false };

    public static string? Text(this ParseResult line, Option option) =>
        line.GetResult(option)?.Tokens is [.., var last] ? last.Value : null;

    public static string[] Texts(this ParseResult line, Option option) =>
        line.GetResult(option) is { } result ? [.. result.Tokens.Select(token => token.Value)] : [];

    public static double? Number(this ParseResult line, Option option) =>
        line.Text(option) is string text ? option.ParseNumber(text) : null;

    /// <summary>A list with commas between its numbers.</summary>
    public static double[]? Numbers(this ParseResult line, Option option) =>
        line.Text(option) is string list ? Array.ConvertAll(list.Split(','), option.ParseNumber) : null;

    public static int? Integer(this ParseResult line, Option option, int least = int.MinValue) =>
        line.Text(option) is string text ? (int)option.ParseWhole(text, least, int.MaxValue) : null;

    public static long? LongInteger(this ParseResult line, Option option, long least) =>
        line.Text(option) is string text ? option.ParseWhole(text, least, long.MaxValue) : null;

    /// <summary>The numbers in the file that the option names, which must have the length if one is given.</summary>
    public static double[]? Vector(this ParseResult line, Option option, int? length = null) =>
        line.Text(option) is string file ? DataReader.ReadVector(file, length) : null;

    /// <summary>One of the words in the option's placeholder, as it is spelled there.</summary>
    public static string? Choice(this ParseResult line, Option option)
    {
        if (line.Text(option) is not string text)
            return null;

        string[] words = option.HelpName!.Split('|');
        string? chosen = Array.Find(words, word => word.Equals(text, StringComparison.OrdinalIgnoreCase));
        return chosen ?? throw option.Refuse(text, $"one of {string.Join(", ", words)}");
    }

    /// <summary>Refuses two options that contradict each other.</summary>
    public static void Exclude(this ParseResult line, Option first, Option second)
    {
        if (line.Has(first) && line.Has(second))
            throw new ArgumentException($"Give {first.Name} or {second.Name}, not both.");
    }

    public static double ParseNumber(this Option option, string text)
    {
        if (text.Trim().Equals("inf", StringComparison.OrdinalIgnoreCase))
            return double.PositiveInfinity;
        if (text.Trim().Equals("-inf", StringComparison.OrdinalIgnoreCase))
            return double.NegativeInfinity;

        double value = ParseOrNaN(text);
        if (double.IsNaN(value))
            throw option.Refuse(text, "a number such as 0.25 or 1e-6");
        return value;
    }

    /// <summary>Takes an exponent too, as in 1e6.</summary>
    public static long ParseWhole(this Option option, string text, long least, long most)
    {
        double value = ParseOrNaN(text);
        if (!double.IsInteger(value))
            throw option.Refuse(text, "a whole number");
        if (value < least)
            throw option.Refuse(text, $"{least} or more");
        if (value > most)
            throw option.Refuse(text, $"at most {most}");
        return (long)value;
    }

    public static ArgumentException Refuse(this Option option, string text, string expected) =>
        new($"{option.Name} must be {expected}, but is '{text}'.");

    public static ArgumentException Missing(this Option option) => new($"{option.Name} {option.HelpName} is required.");

    /// <summary>Takes no thousands separators, or 0,1 would pass for 1.</summary>
    private static double ParseOrNaN(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : double.NaN;
}
