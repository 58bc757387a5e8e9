using System.Text.RegularExpressions;
using static L1Native.IO.CalendarUnits;

namespace L1Native.IO;

/// <summary>
/// Reads a column of dates inside a graph, to the second. A pattern says which layout each text has, and so which of
/// its <see cref="DateFields"/> is which. Text that fits none, or names a day that does not exist, gives NaN.
/// </summary>
internal sealed class DateGraph
{
    private const string Day = "(0?[1-9]|[12][0-9]|3[01])(st|nd|rd|th)?";
    private const string Month = "(0?[1-9]|1[0-2])";
    private const string Name = @"\pL+";
    private const string LongYear = "[12][0-9]{3}";
    private const string Year = $"([0-9]{{2}}|{LongYear})";
    private const string Mark = "([-/ ]|[.,] ?)";
    private const string Minutes = @":[0-5][0-9](:[0-5][0-9](\.[0-9]+)?)?";
    private const string Zone = "(Z| UTC| [A-Z]{1,3}T)?( ?[-+][0-9:]+)?";
    private const string Time = $"(([01]?[0-9]|2[0-3]){Minutes}|(0?[0-9]|1[0-2]){Minutes} ?(AM|PM|am|pm)){Zone}";

    private readonly OnnxGraph graph;
    private readonly string isRead;
    private readonly string month;
    private readonly string days;
    private readonly string seconds;

    public DateGraph(OnnxGraph graph, string text, DateOrder[] orders, bool needsDay)
    {
        this.graph = graph;
        Gaps = Matches(text, $"({string.Join('|', CellText.MissingWords.Select(Regex.Escape))})?");
        text = Complete(text, needsDay);
        string[] fields = DateFields.Of(graph, text);

        // Where no layout fits, the month stays 0.
        string[] parts = [graph.Indices(1), graph.Indices(0), graph.Indices(1)];
        foreach ((string pattern, int[] places) in LayoutsFor(orders))
        {
            string fits = Matches(text, $"{pattern}((T|,? ){Time})?");
            parts = [.. parts.Select((part, k) => graph.Apply("Where", fits, fields[places[k]], part))];
        }

        string year = FullYear(parts[0]);
        month = parts[1];
        days = CountDays(year, month, day: parts[2]);
        string nextMonth = CountDays(year, With("Add", month, 1), day: graph.Indices(1));
        isRead = graph.Apply("And", With("Greater", month, 0), graph.Apply("Less", days, nextMonth));
        seconds = CountSeconds(text, hour: fields[3], minute: fields[4], second: fields[5]);
    }

    /// <summary>Where the text is empty, or spells a missing value.</summary>
    public string Gaps { get; }

    public string Of(FormulaFunction function)
    {
        // Mod takes the divisor's sign, so days before 1970 need no care.
        string sinceMonday = With("Add", days, FormulaFunctions.FirstWeekday - 1);
        string value = function switch
        {
            FormulaFunction.Month => month,
            FormulaFunction.Weekday => With("Add", With("Mod", sinceMonday, DaysPerWeek), 1),
            FormulaFunction.Hour => With("Div", seconds, TimeSpan.SecondsPerHour),
            _ => graph.Apply("Add", With("Mul", days, TimeSpan.SecondsPerDay), seconds),
        };
        double unit = function == FormulaFunction.Days ? TimeSpan.SecondsPerDay : 1;
        string number = graph.Apply("Div", graph.Cast(value, OnnxType.Double), graph.Number(unit));
        return graph.Apply("Where", isRead, number, graph.Number(double.NaN));
    }

    /// <summary>Each has the places of its year, month and day among the fields.</summary>
    private static IEnumerable<(string Pattern, int[] Places)> LayoutsFor(DateOrder[] orders)
    {
        string OrIn(DateOrder order, string pattern) =>
            DateOrders.Likely(orders) is [var only] && only == order ? $"|{pattern}" : "";

        yield return (
            $"({LongYear}{Mark}({Month}|{Name}){OrIn(DateOrder.YearMonthDay, $"{Year}{Mark}{Month}")}){Mark}{Day}",
            [0, 1, 2]
        );
        yield return ($"{Day}{Mark}({Name}{OrIn(DateOrder.DayMonthYear, Month)}){Mark}{Year}", [2, 1, 0]);
        yield return ($"({Name}{OrIn(DateOrder.MonthDayYear, Month)}){Mark}{Day}{Mark}{Year}", [2, 0, 1]);
    }

    /// <summary>
    /// Rewrites 20240131, 2024-01, Jan 2024 and any time alone that will do, so that each has three parts.
    /// </summary>
    private string Complete(string text, bool needsDay)
    {
        string Prefixed(string pattern, string prefix) =>
            graph.Apply("Where", Matches(text, pattern), graph.Join(graph.Text(prefix), text), text);

        text = needsDay ? text : Prefixed(Time, "1970-1-1 ");
        text = Prefixed($"{Name}{Mark}{LongYear}", "1 ");
        text = graph.Apply(
            "Where",
            graph.Matches(text, $"{LongYear}[-/.][01][0-9]"),
            graph.Join(text, graph.Text("-1")),
            text
        );

        string isCompact = graph.Matches(text, "[0-9]{8}");
        string number = graph.Cast(graph.Apply("Where", isCompact, text, graph.Text("0")), OnnxType.Int64);
        string[] parts =
        [
            With("Div", number, Century * Century),
            With("Mod", With("Div", number, Century), Century),
            With("Mod", number, Century),
        ];
        string spaced = graph.JoinWith("-", parts.Select(part => graph.Cast(part, OnnxType.Text)));
        return graph.Apply("Where", isCompact, spaced, text);
    }

    private string FullYear(string year)
    {
        string sinceFirst = With("Mod", With("Sub", year, WrittenDate.FirstShortYear), Century);
        return graph.Apply(
            "Where",
            With("Less", year, Century),
            With("Add", sinceFirst, WrittenDate.FirstShortYear),
            year
        );
    }

    /// <summary>
    /// The days since 1970, for a month from 0 to 13. Years are counted from March, so that a leap day ends its year.
    /// </summary>
    private string CountDays(string year, string month, string day)
    {
        const int March = 3;
        const int DaysPerYear = 365;
        const int YearsPerLeap = 4;

        // The day before a month starts in the year 0, as days since 1970. The calendar has only the year after.
        long DaysBefore(int month) =>
            new DateOnly(month < March ? 2 : 1, 1, 1).AddMonths(month - 1).DayNumber
            - (DaysPerYear + 1)
            - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

        string years = graph.Apply("Sub", year, graph.Cast(With("Less", month, March), OnnxType.Int64));
        string leapDays = graph.Apply("Sub", With("Div", years, YearsPerLeap), With("Div", years, Century));
        leapDays = graph.Apply("Add", leapDays, With("Div", years, YearsPerLeap * Century));
        string starts = graph.Indices([.. Enumerable.Range(0, MonthsPerYear + 2).Select(DaysBefore)]);
        string[] parts = [With("Mul", years, DaysPerYear), leapDays, graph.Apply("Gather", starts, month), day];
        return parts.Aggregate((sum, part) => graph.Apply("Add", sum, part));
    }

    private string CountSeconds(string text, string hour, string minute, string second)
    {
        string ofHalfDay = With("Mod", hour, HoursPerHalfDay);
        hour = graph.Apply("Where", Matches(text, ".*[0-9] ?(AM|am)([^T].*)?"), ofHalfDay, hour);
        hour = graph.Apply(
            "Where",
            Matches(text, ".*[0-9] ?(PM|pm)([^T].*)?"),
            With("Add", ofHalfDay, HoursPerHalfDay),
            hour
        );
        string minutes = graph.Apply("Add", With("Mul", hour, TimeSpan.MinutesPerHour), minute);

        // Without seconds, that field may belong to a zone.
        second = graph.Apply("Where", Matches(text, ".*:[0-9]{2}:.*"), second, graph.Indices(0));
        return graph.Apply("Add", With("Mul", minutes, TimeSpan.SecondsPerMinute), second);
    }

    private string With(string operation, string value, long constant) =>
        graph.Apply(operation, value, graph.Indices(constant));

    private string Matches(string text, string pattern) => graph.Matches(text, $" *({pattern}) *");
}
