namespace L1Native;

/// <summary>Measures how many sweeps descent takes: for each digit of the residual, and for each lambda.</summary>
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
    private int atThisPenalty;
    private int atLastPenalty;

    /// <summary>Whether the last solve met its goal.</summary>
    public bool WasSolved { get; private set; }

    /// <summary>The sweeps that each further digit is expected to take, where so many have gained so many.</summary>
    public static double PerDigit(double sweeps, double digits) => Slowing * sweeps / Math.Max(digits, LeastDigits);

    /// <summary>
    /// The sweeps that so many more digits are expected to take, or 0 if none has been measured. On a path that goes
    /// smoothly, the last lambda's count is the better guide.
    /// </summary>
    public double Expected(double moreDigits, bool isPath) =>
        isPath && WasSolved
            ? Math.Max(atLastPenalty, atThisPenalty)
            : PerDigit(sweeps, digits) * Math.Max(1, moreDigits);

    /// <summary>The first sweep only measures where a solve began.</summary>
    public void Note(DescentResult result)
    {
        sweeps = Memory * sweeps + result.Sweeps - 1;
        digits = Memory * digits + result.Digits;
        WasSolved = result.IsSolved;
        atThisPenalty += result.Sweeps;
    }

    /// <summary>A penalty that took no sweep says nothing new.</summary>
    public void NoteNewPenalty()
    {
        atLastPenalty = atThisPenalty > 0 ? atThisPenalty : atLastPenalty;
        atThisPenalty = 0;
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
        && SweepRate.PerDigit(soFar.Sweeps - 1, soFar.Digits) * (Digits - soFar.Digits) > Margin * Sweeps;
}
