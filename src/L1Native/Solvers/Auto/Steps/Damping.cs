namespace L1Native;

/// <summary>
/// How far a model's weights lean from the true curvature towards a majoriser: less after each full step, and more
/// after a short one.
/// </summary>
internal sealed class Damping
{
    /// <summary>A short step wastes a model, so one undoes more than one full step has earned.</summary>
    private const double Relief = 3;
    private const double Setback = 6;

    /// <summary>Rows with no curvature keep some weight, or the model could have no minimum.</summary>
    private const double Least = 1e-3;

    /// <summary>From near 0, for the true curvature, to 1, for the majoriser.</summary>
    public double Value { get; private set; } = 1;

    /// <summary>Takes note of the share of a model's step that was accepted.</summary>
    public void Learn(double step) =>
        Value = step == 1 ? Math.Max(Value / Relief, Least) : Math.Min(Value * Setback, 1);
}
