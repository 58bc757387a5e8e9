namespace L1Native.IO;

/// <summary>
/// What a column of durations counts. Each is a thousandth of the one before, as in Arrow's TimeUnit.
/// </summary>
internal enum DurationUnit
{
    Seconds,
    Milliseconds,
    Microseconds,
    Nanoseconds,
}

internal static class DurationUnits
{
    private const double Step = 1000;

    public static string Name(this DurationUnit unit) =>
        System.Text.Json.JsonNamingPolicy.CamelCase.ConvertName($"{unit}");

    /// <summary>It divides where it can, because a thousandth is not exact.</summary>
    public static double Convert(double count, DurationUnit from, DurationUnit to) =>
        to > from ? count * Math.Pow(Step, to - from) : count / Math.Pow(Step, from - to);
}
