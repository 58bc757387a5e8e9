using System.Text.RegularExpressions;

namespace L1Native.IO;

/// <summary>
/// Reads a column of dates inside a graph, to the second. It takes those that are written in digits, with the year first
/// or in the order of training, and any time after them. Other text gives NaN.
/// </summary>
internal sealed class DateGraph
{
    private const string Day = "(0?[1-9]|[12][0-9]|3[01])";
    private const string Month = "(0?[1-9]|1[0-2])";
    private const string Year = "([0-9]{2}|[0-9]{4})";
    private const string Mark = "[-/.]";
    private const string Time = @"[0-2]?[0-9]:[0-5][0-9](:[0-5][0-9](\.[0-9]+)?([-+][0-9:]+)?)?(Z| [AP]M)?";

    /// <summary>Stands in for text that cannot be read, and comes before a time that has no date.</summary>
    private const string AnyDay = "1970-1-1 ";

    private const int MonthsPerYear = 12;
    private const int HoursPerHalfDay = 12;
    private const int Century = 100;

    /// <summary>Each mark becomes a space so many times. The text is cut off at the next, which starts what is not needed.</summary>
    private static readonly (string Mark, int Times)[] Separators =
    [
        ("Z", 0),
        ("+", 0),
        ("A", 0),
        ("P", 0),
        ("-", 2),
        ("/", 2),
        (".", 2),
        ("T", 1),
        (":", 2),
    ];

    private readonly OnnxGraph graph;
    private readonly string isRead;
    private readonly string month;
    private readonly string days;
    private readonly string seconds;

    public DateGraph(OnnxGraph graph, string text, DateOrder[] orders, bool needsDay)
    {
        this.graph = graph;
        Gaps = Matches(text, $"({string.Join('|', CellText.MissingWords.Select(Regex.Escape))})?");
        if (!needsDay)
            text = graph.Apply("Where", Matches(text, Time), Join(graph.Text(AnyDay), text), text);

        DateOrder order = DateOrders.Likely(orders) is [DateOrder only] ? only : DateOrder.Auto;
        string yearFirst = $"[0-9]{{4}}{Mark}{Month}{Mark}{Day}";
        isRead = Matches(text, $"({yearFirst}{PatternOf(order)})([ T]{Time})?");
        text = graph.Apply("Where", isRead, text, graph.Text(AnyDay));

        string[] fields = ReadFields(text);
        (int yearAt, int monthAt, int dayAt) = PlacesIn(order);
        string startsWithYear = Matches(text, $"{yearFirst}.*");
        month = graph.Apply("Where", startsWithYear, fields[1], fields[monthAt]);
        string year = graph.Apply("Where", startsWithYear, fields[0], FullYear(fields[yearAt]));
        days = CountDays(year, month, graph.Apply("Where", startsWithYear, fields[2], fields[dayAt]));
        seconds = CountSeconds(text, hour: fields[3], minute: fields[4], second: fields[5]);
    }

    /// <summary>Where the text is empty, or spells a missing value.</summary>
    public string Gaps { get; }

    public string Of(FormulaFunction function)
    {
        // Mod takes the divisor's sign, so days before 1970 need no care.
        string value = function switch
        {
            FormulaFunction.Month => month,
            FormulaFunction.Weekday => With(
                "Add",
                With("Mod", With("Add", days, FormulaFunctions.FirstWeekday - 1), FormulaFunctions.DaysPerWeek),
                1
            ),
            FormulaFunction.Hour => With("Mod", With("Div", seconds, TimeSpan.SecondsPerHour), TimeSpan.HoursPerDay),
            _ => graph.Apply("Add", With("Mul", days, TimeSpan.SecondsPerDay), seconds),
        };
        double unit = function == FormulaFunction.Days ? TimeSpan.SecondsPerDay : 1;
        string number = graph.Apply("Div", graph.Cast(value, OnnxType.Double), graph.Number(unit));
        return graph.Apply("Where", isRead, number, graph.Number(double.NaN));
    }

    /// <summary>A further alternative, for the dates that need this order.</summary>
    private static string PatternOf(DateOrder order) =>
        order switch
        {
            DateOrder.DayMonthYear => $"|{Day}{Mark}{Month}{Mark}{Year}",
            DateOrder.MonthDayYear => $"|{Month}{Mark}{Day}{Mark}{Year}",
            DateOrder.YearMonthDay => $"|{Year}{Mark}{Month}{Mark}{Day}",
            _ => "",
        };

    private static (int Year, int Month, int Day) PlacesIn(DateOrder order) =>
        order switch
        {
            DateOrder.DayMonthYear => (2, 1, 0),
            DateOrder.MonthDayYear => (2, 0, 1),
            _ => (0, 1, 2),
        };

    /// <summary>The three parts of the date, and then the hour, the minute and the second, or 0 for each.</summary>
    private string[] ReadFields(string text)
    {
        const int Fields = 6;
        foreach ((string mark, int times) in Separators)
        {
            string pieces = graph.Split(Join(text, graph.Text(string.Concat(Enumerable.Repeat(mark, times)))), mark);
            text = Enumerable
                .Range(0, times + 1)
                .Select(k => PieceOf(pieces, k))
                .Aggregate((start, piece) => Join(Join(start, graph.Text(" ")), piece));
        }

        string words = graph.Split(Join(text, graph.Text(" 0 0 0")), delimiter: null);
        return [.. Enumerable.Range(0, Fields).Select(k => graph.Cast(PieceOf(words, k), OnnxType.Int64))];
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

    /// <summary>The days since 1970. Years are counted from March, so that a leap day is the last of its year.</summary>
    private string CountDays(string year, string month, string day)
    {
        const int March = 3;
        const int DaysPerYear = 365;

        // The day before a month starts in the year 0, as days since 1970. The calendar has only the year after.
        long DaysBefore(int month) =>
            new DateOnly(month < March ? 2 : 1, month, 1).DayNumber
            - DaysPerYear
            - 1
            - DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;

        string years = graph.Apply("Sub", year, graph.Cast(With("Less", month, March), OnnxType.Int64));
        string leapDays = graph.Apply("Sub", With("Div", years, 4), With("Div", years, Century));
        leapDays = graph.Apply("Add", leapDays, With("Div", years, 4 * Century));
        string starts = graph.Indices([.. Enumerable.Range(1, MonthsPerYear).Select(DaysBefore)]);
        string[] parts =
        [
            With("Mul", years, DaysPerYear),
            leapDays,
            graph.Apply("Gather", starts, With("Sub", month, 1)),
            day,
        ];
        return parts.Aggregate((sum, part) => graph.Apply("Add", sum, part));
    }

    private string CountSeconds(string text, string hour, string minute, string second)
    {
        string ofHalfDay = With("Mod", hour, HoursPerHalfDay);
        hour = graph.Apply("Where", Matches(text, ".*AM"), ofHalfDay, hour);
        hour = graph.Apply("Where", Matches(text, ".*PM"), With("Add", ofHalfDay, HoursPerHalfDay), hour);
        string minutes = graph.Apply("Add", With("Mul", hour, TimeSpan.MinutesPerHour), minute);
        return graph.Apply("Add", With("Mul", minutes, TimeSpan.SecondsPerMinute), second);
    }

    private string With(string operation, string value, long constant) =>
        graph.Apply(operation, value, graph.Indices(constant));

    private string Matches(string text, string pattern) => graph.Matches(text, $" *({pattern}) *");

    private string Join(string start, string end) => graph.Apply("StringConcat", start, end);

    private string PieceOf(string pieces, int place) =>
        graph.Apply(
            "Flatten",
            OnnxGraph.AcrossColumns,
            graph.Apply("Gather", ("axis", 2), pieces, graph.Indices(place))
        );
}
