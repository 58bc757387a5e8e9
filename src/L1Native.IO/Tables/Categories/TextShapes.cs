using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>Recognises texts that stand for a time or a quantity. Every repeat has a bound, to stay quick.</summary>
internal static partial class TextShapes
{
    // 2024-01-31, 31.1.24
    private const string NumericDate = @"\d{1,4}[-/.] ?\d{1,2}[-/.] ?\d{1,4}";

    // 9:30
    private const string Time = @"\d{1,2}:\d\d";

    // 2024-01, 20240131T, 2024年
    private const string YearFirst = @"(19|20)\d\d([-/]\d\d?$|\d{4}T|年)";

    // 1/2024
    private const string MonthAndYear = @"\d\d?/(19|20)\d\d$";

    // Jan 31, 31-Jan-24, Wednesday, 31st January 2024
    private const string Weekday = @"\w{3,9},? ";
    private const string Day = @"\d\d?(st|nd|rd|th|\.)?[- /]?";
    private const string Month = @"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]{0,6}\.?";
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
