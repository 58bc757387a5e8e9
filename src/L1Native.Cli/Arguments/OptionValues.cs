using System.Globalization;

namespace L1Native.Cli;

/// <summary>Reads options' values. Each gives null where the option is absent, and names the option where its value is bad.</summary>
internal static class OptionValues
{
    public static bool Has(this ParseResult line, Option option) => line.GetResult(option) is { Implicit: false };

    public static string? Text(this ParseResult line, Option option) =>
        line.GetResult(option)?.Tokens is [.., var last] ? last.Value : null;

    public static string[] Texts(this ParseResult line, Option option) =>
        [.. line.GetResult(option)?.Tokens.Select(token => token.Value) ?? []];

    public static double? Number(this ParseResult line, Option option) =>
        line.Text(option) is string text ? option.ParseNumber(text) : null;

    public static int? Integer(this ParseResult line, Option option, int least = int.MinValue) =>
        line.Text(option) is string text ? (int)option.ParseWhole(text, least, int.MaxValue) : null;

    /// <summary>One of the words in the option's placeholder.</summary>
    public static string? Choice(this ParseResult line, Option option) =>
        line.Text(option) is string text
            ? Array.Find(option.HelpName!.Split('|'), word => word.Equals(text, StringComparison.OrdinalIgnoreCase))
                ?? throw option.Refuse(text, "one of " + option.HelpName.Replace("|", ", "))
            : null;

    /// <summary>Refuses two options that contradict each other.</summary>
    public static void Exclude(this ParseResult line, Option first, Option second)
    {
        if (line.Has(first) && line.Has(second))
            throw new ArgumentException($"Give {first.Name} or {second.Name}, not both.");
    }

    /// <summary>No thousands separators, or 0,1 would pass for 1.</summary>
    public static double ParseNumber(this Option option, string text) =>
        text.Trim().Equals("inf", StringComparison.OrdinalIgnoreCase) ? double.PositiveInfinity
        : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && !double.IsNaN(value)
            ? value
        : throw option.Refuse(text, "a number such as 0.25 or 1e-6");

    /// <summary>Takes 1e6 too.</summary>
    public static long ParseWhole(this Option option, string text, long least, long most) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        && double.IsInteger(value)
            ? value < least
                ? throw option.Refuse(text, $"{least} or more")
                : value > most
                    ? throw option.Refuse(text, $"at most {most}")
                    : (long)value
            : throw option.Refuse(text, "a whole number");

    public static ArgumentException Refuse(this Option option, string text, string expected) =>
        new($"{option.Name} must be {expected}, but is '{text}'.");

    public static ArgumentException Missing(this Option option) => new($"{option.Name} {option.HelpName} is required.");
}
