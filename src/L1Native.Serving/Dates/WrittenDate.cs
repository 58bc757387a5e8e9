using static L1Native.IO.CalendarUnits;

namespace L1Native.IO;

/// <summary>A date or a time as a cell has it. Its parts may still need an order.</summary>
/// <param name="First">The year, unless the order is open.</param>
/// <param name="Second">The month, likewise.</param>
/// <param name="Third">The day, likewise.</param>
internal readonly record struct WrittenDate(int First, int Second, int Third)
{
    /// <summary>As in POSIX, a year of two digits lies from 1969 to 2068.</summary>
    public const int FirstShortYear = 1969;

    /// <summary>A time without a date, which counts from the start of 1970.</summary>
    public static WrittenDate NoDay => new(DateTime.UnixEpoch.Year, 1, 1) { LacksDay = true };

    /// <summary>The seconds since midnight, if a time is given.</summary>
    public double? Time { get; init; }

    public bool LacksDay { get; private init; }

    public bool HasOpenOrder { get; init; }

    public bool HasShortYear { get; init; }

    public static int FullYear(int year) =>
        year >= Century ? year : FirstShortYear + (year + Century - FirstShortYear % Century) % Century;

    /// <summary>The seconds since 1970, or NaN if the calendar has no such day.</summary>
    public double SecondsAs(DateOrder order)
    {
        (int year, int month, int day) = (HasOpenOrder ? order : DateOrder.Auto) switch
        {
            DateOrder.DayMonthYear => (FullYear(Third), Second, First),
            DateOrder.MonthDayYear => (FullYear(Third), First, Second),
            DateOrder.YearMonthDay => (FullYear(First), Second, Third),
            _ => (First, Second, Third),
        };

        bool exists = year >= 1 && month is >= 1 and <= MonthsPerYear && day >= 1;
        if (!exists || day > DateTime.DaysInMonth(year, month))
            return double.NaN;
        return (new DateTime(year, month, day) - DateTime.UnixEpoch).TotalSeconds + (Time ?? 0);
    }
}
