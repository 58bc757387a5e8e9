namespace L1Native;

/// <summary>How far a model's weights lean from the true curvature towards a majoriser: less after each full step, more after a short one.</summary>
internal sealed class Damping
{
    public double Value { get; private set; } = 1;

    public void Learn(double step) => Value = step == 1 ? Math.Max(Value / 3, 1e-3) : Math.Min(Value * 6, 1);
}
