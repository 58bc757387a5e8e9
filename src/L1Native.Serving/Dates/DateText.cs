using System.Text.RegularExpressions;
using static L1Native.IO.CalendarUnits;

namespace L1Native.IO;

/// <summary>
/// Reads a date, a time or both. A time is the clock's as it is written, whatever zone follows it. .NET's own parser
/// would guess the order of day and month, and fill in missing parts from today's date.
/// </summary>
internal static partial class DateText
{
    /// <summary>Far longer than any date.</summary>
    private const int LongestText = 80;

    private const int YearDigits = 4;

    /// <summary>A month may be cut short to this many letters.</summary>
    private const int ShortestName = 3;

    /// <summary>Typed files and most programs write these, which need no search.</summary>
    private static readonly string[] IsoForms =
    [
        "yyyy-MM-dd HH:mm:ss.FFFFFFFK",
        "yyyy-MM-ddTHH:mm:ss.FFFFFFFK",
        "yyyy-MM-dd HH:mmK",
        "yyyy-MM-ddTHH:mmK",
    ];

    /// <summary>In English, German, French, Spanish, Italian, Dutch and Portuguese, where they differ.</summary>
    private static readonly string[][] MonthNames =
    [
        ["january", "jänner", "janvier", "enero", "gennaio", "januari", "janeiro"],
        ["february", "février", "febrero", "febbraio", "februari", "fevereiro"],
        ["march", "märz", "mrz", "mars", "marzo", "maart", "mrt", "março"],
        ["april", "avril", "abril", "aprile"],
        ["may", "mayo", "maggio", "mei", "maio"],
        ["june", "juin", "junio", "giugno", "junho"],
        ["july", "juillet", "julio", "luglio", "julho"],
        ["august", "août", "agosto", "augustus"],
        ["september", "septembre", "septiembre", "settembre", "setembro"],
        ["october", "oktober", "octobre", "octubre", "ottobre", "outubro"],
        ["november", "novembre", "noviembre", "novembro"],
        ["december", "dezember", "décembre", "diciembre", "dicembre", "dezembro"],
    ];

    [GeneratedRegex(
        @"(?:(?<![0-9])(?<hour>[0-9]{1,2})"
            + @"(?::(?<minute>[0-5][0-9])(?::(?<second>[0-5][0-9](?:[.,][0-9]+)?))?|(?=\s?[ap]\.?m\b))"
            + @"|(?<=^[0-9]{8}T?)(?<hour>[0-9]{2})(?<minute>[0-5][0-9])(?<second>[0-5][0-9])?)"
            + @"(?:\s?(?<half>[ap])\.?m\b\.?)?"
            + @"(?:\s?(?-i:Z|UTC|(?!OCT|SEPT|SAT)[A-Z]{1,3}T)(?![A-Z]))?(?:\s?[-+][0-9]{1,2}(?::?[0-9]{2})?)?",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Clock { get; }

    /// <summary>Weekdays, the endings of ordinals, and the words between the parts.</summary>
    [GeneratedRegex(
        "^((mon|tues?|wed(nes)?|thu(rs?)?|fri|sat(ur)?|sun)(day)?|st|nd|rd|th|er|of|de|at|t|年|月|日)$",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    private static partial Regex Filler { get; }

    [GeneratedRegex(@"[0-9]+|\p{L}+|[^-/.,:_\s]")]
    private static partial Regex Part { get; }

    /// <summary>Null if the text is neither.</summary>
    public static WrittenDate? Read(string text)
    {
        if (text.Length > LongestText)
            return null;

        // The zone is assumed only so that the machine's own plays no part.
        const DateTimeStyles AsWritten = DateTimeStyles.AssumeUniversal;
        if (
            DateTimeOffset.TryParseExact(
                text,
                IsoForms,
                CultureInfo.InvariantCulture,
                AsWritten,
                out DateTimeOffset iso
            )
        )
            return new WrittenDate(iso.Year, iso.Month, iso.Day) { Time = iso.TimeOfDay.TotalSeconds };
        if (DateOnly.TryParseExact(text, "O", CultureInfo.InvariantCulture, default, out DateOnly isoDay))
            return new WrittenDate(isoDay.Year, isoDay.Month, isoDay.Day);

        Match clock = Clock.Match(text);
        if (!clock.Success)
            return ReadDay(text);

        string rest = $"{text[..clock.Index]} {text[(clock.Index + clock.Length)..]}";
        WrittenDate? day = string.IsNullOrWhiteSpace(rest) ? WrittenDate.NoDay : ReadDay(rest);
        return day is WrittenDate date && ReadTime(clock) is double time ? date with { Time = time } : null;
    }

    /// <summary>Every start of a month's name that tells which it is, in lower case.</summary>
    public static IEnumerable<(string Name, int Month)> MonthSpellings()
    {
        foreach (string name in MonthNames.SelectMany(names => names))
        {
            for (int length = ShortestName; length <= name.Length; length++)
            {
                if (MonthOf(name[..length]) is int month)
                    yield return (name[..length], month);
            }
        }
    }

    private static double? ReadTime(Match clock)
    {
        double Number(string group) =>
            clock.Groups[group].Success
                ? double.Parse(clock.Groups[group].Value.Replace(',', '.'), CultureInfo.InvariantCulture)
                : 0;

        double hour = Number("hour");
        string half = clock.Groups["half"].Value;
        if (half != "" && hour > HoursPerHalfDay)
            return null;
        if (half != "")
            hour = hour % HoursPerHalfDay + (half is "p" or "P" ? HoursPerHalfDay : 0);

        // 24:00 is the end of a day.
        double seconds =
            hour * TimeSpan.SecondsPerHour + Number("minute") * TimeSpan.SecondsPerMinute + Number("second");
        return seconds <= TimeSpan.SecondsPerDay ? seconds : null;
    }

    private static WrittenDate? ReadDay(string text)
    {
        var numbers = new List<string>();
        int? month = null;
        foreach (ValueMatch match in Part.EnumerateMatches(text))
        {
            string part = text.Substring(match.Index, match.Length);
            if (char.IsAsciiDigit(part[0]))
                numbers.Add(part);
            else if (month is null && MonthOf(part) is int named)
                month = named;
            else if (!Filler.IsMatch(part))
                return null;
        }

        // 20240131, which a column of numbers may have written as 20240131.0.
        if (numbers is [{ Length: 8 }] or [{ Length: 8 }, "0"])
            numbers = [numbers[0][..YearDigits], numbers[0][YearDigits..^2], numbers[0][^2..]];
        return month is null ? OfNumbers(numbers) : OfNamedMonth(month.Value, numbers);
    }

    /// <summary>A month without a day stands for its first. In 2024.1 it could be October, or a quarter.</summary>
    private static WrittenDate? OfNumbers(List<string> numbers) =>
        numbers switch
        {
            [{ Length: YearDigits } year, { Length: <= 2 } month, { Length: <= 2 } day] => Of(year, month, day),
            [{ Length: YearDigits } year, { Length: 2 } month] => Of(year, month, "1"),
            [{ Length: <= 2 } month, { Length: YearDigits } year] => Of(year, month, "1"),
            [{ Length: <= 2 }, { Length: <= 2 }, { Length: 2 or YearDigits }] => OfOpenOrder(numbers),
            _ => null,
        };

    private static WrittenDate? OfNamedMonth(int month, List<string> numbers) =>
        numbers switch
        {
            [{ Length: YearDigits } year] => new(Parse(year), month, 1),
            [{ Length: YearDigits } year, { Length: <= 2 } day] => new(Parse(year), month, Parse(day)),
            [{ Length: <= 2 } day, { Length: YearDigits } year] => new(Parse(year), month, Parse(day)),
            [{ Length: <= 2 } day, { Length: 2 } year] => WithShortYear(Parse(year), month, Parse(day)),
            _ => null,
        };

    private static WrittenDate OfOpenOrder(List<string> numbers) =>
        Of(numbers[0], numbers[1], numbers[2]) with
        {
            HasOpenOrder = true,
            HasShortYear = numbers[2].Length < YearDigits,
        };

    private static WrittenDate WithShortYear(int year, int month, int day) =>
        new(WrittenDate.FullYear(year), month, day) { HasShortYear = true };

    private static WrittenDate Of(string first, string second, string third) =>
        new(Parse(first), Parse(second), Parse(third));

    private static int Parse(string digits) => int.Parse(digits, CultureInfo.InvariantCulture);

    /// <summary>The only month with a name that starts with this word.</summary>
    private static int? MonthOf(string word)
    {
        if (word.Length < ShortestName)
            return null;

        string start = word.ToLowerInvariant();
        bool Fits(string[] names) => Array.Exists(names, name => name.StartsWith(start, StringComparison.Ordinal));
        int place = Array.FindIndex(MonthNames, Fits);
        return place >= 0 && place == Array.FindLastIndex(MonthNames, Fits) ? place + 1 : null;
    }
}
