using static L1Native.IO.CalendarUnits;

namespace L1Native.IO;

internal enum FormulaFunction
{
    Log,
    Log1p,
    Sqrt,
    Poly,
    Spline,
    Category,
    Bins,
    Days,
    Month,
    Weekday,
    Hour,
}

/// <summary>What each function takes and gives.</summary>
internal static class FormulaFunctions
{
    /// <summary>1 January 1970 was a Thursday, and Monday is day 1.</summary>
    public const int FirstWeekday = 4;

    /// <summary>The name in formulas and model files.</summary>
    public static string Name(this FormulaFunction function) => $"{function}".ToLowerInvariant();

    public static bool TakesDate(this FormulaFunction function) =>
        function is FormulaFunction.Days or FormulaFunction.Month or FormulaFunction.Weekday or FormulaFunction.Hour;

    /// <summary>Whether it can be undone, and so may wrap the target.</summary>
    public static bool HasInverse(this FormulaFunction function) =>
        function is FormulaFunction.Log or FormulaFunction.Log1p or FormulaFunction.Sqrt;

    /// <summary>Whether it gives one number, and so may stand inside another function.</summary>
    public static bool GivesNumber(this FormulaFunction function) => function.HasInverse() || function.TakesDate();

    /// <summary>The least and the most for a function's second argument, which are 0 if it has none.</summary>
    public static (int Least, int Most) CountRange(this FormulaFunction function) =>
        function switch
        {
            FormulaFunction.Poly => (1, Limits.PolynomialDegree),
            FormulaFunction.Spline => (1, Limits.Splines),
            FormulaFunction.Bins => (2, Limits.Bins),
            _ => (0, 0),
        };

    /// <summary>
    /// The function of a number, or of a date's seconds since 1970. Outside its domain it is not finite.
    /// </summary>
    public static double Of(this FormulaFunction function, double x) =>
        function switch
        {
            FormulaFunction.Log => Math.Log(x),
            FormulaFunction.Log1p => Log1p(x),
            FormulaFunction.Sqrt => Math.Sqrt(x),
            FormulaFunction.Days => x / TimeSpan.SecondsPerDay,
            FormulaFunction.Month => double.IsNaN(x) ? x : MonthOf(x),
            FormulaFunction.Weekday => 1
                + Modulo(Math.Floor(x / TimeSpan.SecondsPerDay) + FirstWeekday - 1, DaysPerWeek),
            FormulaFunction.Hour => Modulo(Math.Floor(x / TimeSpan.SecondsPerHour), TimeSpan.HoursPerDay),
            _ => x,
        };

    /// <summary>No square root is negative, so a prediction that is stands for 0.</summary>
    public static double Undo(this FormulaFunction function, double y) =>
        function switch
        {
            FormulaFunction.Log => Math.Exp(y),
            FormulaFunction.Log1p => double.ExpM1(y),
            _ => Math.Pow(Math.Max(y, 0), 2),
        };

    /// <summary>Why the function cannot take a number, in words that follow the place of a fault.</summary>
    public static string WhyOutside(this FormulaFunction function, double x, string name)
    {
        string domain = function switch
        {
            FormulaFunction.Log => "above 0",
            FormulaFunction.Log1p => "above -1",
            _ => "of 0 or more",
        };
        string advice = function == FormulaFunction.Log && x == 0 ? " log1p and sqrt allow 0." : "";
        return $"{name} needs a value {domain}, but gets {Wording.Number(x)}.{advice}";
    }

    /// <summary>Kahan's correction keeps the digits of a small x, which .NET's LogP1 does not.</summary>
    private static double Log1p(double x)
    {
        double sum = 1 + x;
        return sum == 1 ? x : Math.Log(sum) * (x / (sum - 1));
    }

    /// <summary>Only the end of the calendar's last day, or a broken model's mean, lies beyond it.</summary>
    private static int MonthOf(double seconds)
    {
        double day = Math.Floor(seconds / TimeSpan.SecondsPerDay) + DateOnly.FromDateTime(DateTime.UnixEpoch).DayNumber;
        return DateOnly.FromDayNumber((int)Math.Clamp(day, 0, DateOnly.MaxValue.DayNumber)).Month;
    }

    private static double Modulo(double x, double period) => x - period * Math.Floor(x / period);
}
