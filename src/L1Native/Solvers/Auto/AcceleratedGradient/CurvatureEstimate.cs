namespace L1Native;

/// <summary>
/// The local curvature L, whose inverse is a gradient step's length. It jumps up when a step meets more, and
/// otherwise drifts down, so that steps lengthen where the function flattens.
/// </summary>
internal sealed class CurvatureEstimate(double first)
{
    /// <summary>Steps are then too short to move any point.</summary>
    private const double Largest = 1e150;

    /// <summary>A margin over the curvature met makes a second refusal unlikely.</summary>
    private const double Margin = 1.5;

    /// <summary>The curvature at the end of a wild step says little about that nearby, so one rise is capped.</summary>
    private const double LargestRise = 100;

    /// <summary>The rise after a step that left the domain, and so measured nothing.</summary>
    private const double BlindRise = 4;

    /// <summary>The fall after each step taken. A faster one would have more steps refused.</summary>
    private const double Decay = 0.95;

    /// <summary>An estimate this many times the curvature met is far off, as the first may be.</summary>
    private const double FarOff = 100;

    public double Value { get; private set; } = first;

    public bool IsUsable => Value < Largest;

    /// <summary>After a step was refused for the curvature that it met.</summary>
    public void Raise(double met) =>
        Value = double.IsFinite(met) ? Math.Min(Margin * met, LargestRise * Value) : BlindRise * Value;

    public void Lower() => Value *= Decay;

    /// <summary>Like <see cref="Lower"/>, but halves an estimate that is far off.</summary>
    public void LowerBoldly(double met) => Value *= met < Value / FarOff ? 0.5 : Decay;
}
