namespace L1Native;

/// <summary>
/// Approaches the penalty from above, in stages. From a cold start on wide data nearly every column violates the
/// true penalty, but few violate a larger one, so the stages keep the working set small.
/// </summary>
internal sealed class Continuation
{
    /// <summary>A stage is this share of the steepest gradient, so that only the strongest columns join.</summary>
    private const double SteepestShare = 0.4;

    /// <summary>Each stage is at most this share of the last, even if that was solved badly.</summary>
    private const double SlowestFall = 0.7;

    /// <summary>A stage this close to the true penalty saves less than it costs.</summary>
    private const double LeastMultiple = 1.3;

    /// <summary>The multiple of the penalty that is being solved for.</summary>
    public double Multiple { get; private set; } = 1;

    public bool IsFinal => Multiple == 1;

    public void Start() => Multiple = double.PositiveInfinity;

    public void Finish() => Multiple = 1;

    /// <summary>
    /// Moves to the next stage, given the largest ratio of a gradient to its threshold, and the least multiple whose
    /// violators could all join the working set.
    /// </summary>
    public void Advance(double largestRatio, double affordable = double.PositiveInfinity)
    {
        double next = Math.Min(SlowestFall * Multiple, Math.Min(SteepestShare * largestRatio, affordable));
        Multiple = next is > LeastMultiple and < double.PositiveInfinity ? next : 1;
    }
}
