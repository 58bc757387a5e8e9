using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>Recognises texts that stand for a time or a quantity. Every repeat has a bound, to stay quick.</summary>
internal static partial class TextShapes
{
    private const string DayNumber = @"(0?[1-9]|[12]\d|3[01])";
    private const string MonthNumber = @"(0?[1-9]|1[0-2])";

    // A date ends its text, or a time or a time zone follows. Anything else makes a band or a code, as in 1-1.5l.
    private const string EndOfDate = @"(?=\.?$|Z$|\.?[T,_ ]|[-+:]\d\d?[:.]\d\d)";

    // 2024-01-31, 31.1.24 and 1/31/2024, but not 1-1.5, whose separators differ.
    private const string NumericDate =
        $@"((\d\d){{1,2}}(?<mark>[-/.]) ?{DayNumber}\k<mark> ?{DayNumber}"
        + $@"|{DayNumber}(?<mark>[-/.]) ?{DayNumber}\k<mark> ?(\d\d){{1,2}}){EndOfDate}";

    // 9:30, 9:30 pm and the duration 1.09:30:15, but not the ratio 1:100 or the band 9:00-12:00.
    private const string Time = @"(\d{1,7}\.)?\d{1,2}:[0-5]\d(:\d\d|$|Z| ?\p{L}{1,4}\.?(m\.)?$| \d{1,4}[-/.]\d)";

    // 2024-01, 20240131T and 2024年, but not the season 2019-20.
    private const string YearFirst = $@"(19|20)\d\d([-/]{MonthNumber}$|\d{{4}}T|年)";

    // 1/2024
    private const string MonthAndYear = $@"{MonthNumber}/(19|20)\d\d$";

    // Jan 31, 31-Jan-24 and Wednesday, 31st January 2024, but not Market 1 or Decile 3.
    private const string Weekday = @"\w{3,9},? ";
    private const string Day = @"\d\d?(st|nd|rd|th|\.)?[- /]?";
    private const string Month =
        @"(jan(uary?|uari|vier|eiro|v)?|feb(r|ruary?|ruari|rero|braio)?|mar(ch|s|zo)?|apr(ile?)?|mayo?"
        + @"|jun([eio]|io|ho)?|jul([iy]|io|ho)?|aug(ust(us|i)?)?|sep(t|tember|tembre|tiembre)?"
        + @"|oct(ober|obre|ubre)?|nov(ember|embr[eo]|iembre)?|dec(ember|embre)?)\.?";
    private const string WrittenDate = $@"({Weekday})?({Day})?{Month}[- /]?\d";

    // 1,234.50
    private const string Digits = @"\d[\d., ]{0,30}";

    // What follows the first character of km/h or °C.
    private const string RestOfUnit = @"[\p{L}/²³]{0,7}";

    // $5, -$5, ($5)
    private const string CurrencyFirst = $@"[-(]?\p{{Sc}} ?-?{Digits}\)?";

    // 5 €, 5%, 5-
    private const string SymbolLast = $@"-?{Digits}(\p{{Sc}}|%|-)";

    // (5)
    private const string Bracketed = $@"\({Digits}\)";

    // A word joined to a number makes a code, as in 1Story or 1.5Fin. No unit is written so.
    private const string NotAWord = @"(?!(?<=\d)\p{Lu}\p{Ll}{2})";

    // 1.5 kg
    private const string DecimalWithUnit = @"-?\d{1,30}[.,]\d{1,30} ?" + NotAWord + @"[\p{L}°]" + RestOfUnit;

    // The start of <5, >= 5 and USD 5.
    private const string BoundOrCurrencyCode = @"[<>~≤≥]=? ?|[A-Z]{3} ";

    // The end of 36 months, 20°C and 5".
    private const string Unit = NotAWord + @"[\p{L}°""']" + RestOfUnit;

    /// <summary>Text that starts with a date or a time.</summary>
    [GeneratedRegex(
        $"^({NumericDate}|{Time}|{YearFirst}|{MonthAndYear}|{WrittenDate})",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant
    )]
    public static partial Regex Date { get; }

    /// <summary>Money, percentages, accountants' negatives, and decimals with a unit: never categories.</summary>
    [GeneratedRegex($"^({CurrencyFirst}|{SymbolLast}|{Bracketed}|{DecimalWithUnit})$")]
    public static partial Regex Amount { get; }

    /// <summary>A number with a unit or a bound.</summary>
    [GeneratedRegex($"^({BoundOrCurrencyCode})?-?{Digits}({Unit})?$")]
    public static partial Regex Measure { get; }
}
