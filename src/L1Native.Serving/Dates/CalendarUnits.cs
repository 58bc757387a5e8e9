namespace L1Native.IO;

/// <summary>The units that <see cref="TimeSpan"/> does not name.</summary>
internal static class CalendarUnits
{
    public const int HoursPerHalfDay = 12;
    public const int DaysPerWeek = 7;
    public const int MonthsPerYear = 12;
    public const int Century = 100;
}
