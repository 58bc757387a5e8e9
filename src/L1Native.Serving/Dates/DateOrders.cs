namespace L1Native.IO;

internal static class DateOrders
{
    public static DateOrder[] All { get; } = [DateOrder.DayMonthYear, DateOrder.MonthDayYear, DateOrder.YearMonthDay];

    /// <summary>The name in options, messages and model files.</summary>
    public static string Name(this DateOrder order) =>
        order switch
        {
            DateOrder.DayMonthYear => "dmy",
            DateOrder.MonthDayYear => "mdy",
            DateOrder.YearMonthDay => "ymd",
            _ => "auto",
        };

    /// <summary>
    /// The order that is asked for, or else the one that training used. If that needed none, all are open.
    /// </summary>
    public static DateOrder[] Allowed(DateOrder asked, DateOrder[]? trained)
    {
        if (asked != DateOrder.Auto)
            return [asked];
        return trained is not null && Likely(trained) is [DateOrder used] ? [used] : All;
    }

    /// <summary>
    /// Nearly any date with a short year could start with it, but few do, so that is the last resort.
    /// </summary>
    public static DateOrder[] Likely(DateOrder[] possible) =>
        possible.Length > 1 ? Array.FindAll(possible, order => order != DateOrder.YearMonthDay) : possible;
}
