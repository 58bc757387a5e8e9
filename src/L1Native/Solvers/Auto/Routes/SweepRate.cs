namespace L1Native;

/// <summary>Measures how many sweeps of descent each digit of the residual takes.</summary>
internal sealed class SweepRate
{
    /// <summary>The share of their weight that earlier solves keep, after each new one.</summary>
    private const double Memory = 0.6;

    /// <summary>Later digits take longer than those that have been measured, by about this factor.</summary>
    private const double Slowing = 1.5;

    /// <summary>A residual need not fall at every sweep, so a smaller gain than this says little.</summary>
    private const double LeastDigits = 0.5;

    private double sweeps;
    private double digits;

    /// <summary>The sweeps that each further digit is expected to take.</summary>
    public double PerDigit => Project(sweeps, digits);

    /// <summary>The same, where so many sweeps have gained so many digits.</summary>
    public static double Project(double sweeps, double digits) => Slowing * sweeps / Math.Max(digits, LeastDigits);

    /// <summary>The first sweep only measures where a solve began.</summary>
    public void Note(DescentResult result)
    {
        sweeps = Memory * sweeps + result.Sweeps - 1;
        digits = Memory * digits + result.Digits;
    }
}

/// <summary>What descent may still spend, before a Gram form becomes the better choice.</summary>
/// <param name="Sweeps">The sweeps that would cost as much as that form.</param>
/// <param name="Digits">The digits that were still needed when the solve began.</param>
internal readonly record struct SweepBudget(double Sweeps, double Digits)
{
    /// <summary>A rate is judged on no fewer sweeps than this.</summary>
    private const int LeastSweeps = 8;

    /// <summary>It takes a clear excess, so that the next choice of form, from a longer record, agrees.</summary>
    private const double Margin = 1.5;

    public static SweepBudget Unlimited => new(double.PositiveInfinity, Digits: 0);

    /// <summary>Whether a solve that has come so far is expected to pass the budget in what it has left.</summary>
    public bool IsExceededBy(DescentResult soFar) =>
        soFar.Sweeps >= LeastSweeps
        && SweepRate.Project(soFar.Sweeps - 1, soFar.Digits) * (Digits - soFar.Digits) > Margin * Sweeps;
}
