namespace L1Native;

/// <summary>
/// Notices steps that only stir the rounding, as they do beside a far cell. Each gains a little, so a solve would
/// otherwise run to its iteration limit, and so would every other lambda of every fold.
/// </summary>
internal sealed class Stagnation(Objective objective)
{
    /// <summary>Progress is judged over this many steps, which is more than most whole solves take.</summary>
    private const int FirstWindow = 50;

    /// <summary>After one lambda has stagnated, the next ones are likely to.</summary>
    private const int LaterWindow = 5;

    /// <summary>A window must take this share off the objective, or else this share off the least residual.</summary>
    private const double LeastGain = 1e-10;
    private const double LeastFall = 0.1;

    private int window = FirstWindow;
    private int steps;
    private double leastResidual;
    private double earlierResidual;
    private double earlierValue;

    public void Begin()
    {
        steps = 0;
        leastResidual = double.PositiveInfinity;
        earlierResidual = double.PositiveInfinity;
    }

    /// <summary>Call it before each step.</summary>
    public bool HasSetIn(double residual)
    {
        steps++;
        leastResidual = Math.Min(leastResidual, residual);
        if (steps % window != 0)
            return false;

        double value = objective.Value();
        bool hasFallen = leastResidual < (1 - LeastFall) * earlierResidual;
        bool hasGained = earlierValue - value > LeastGain * Math.Abs(value);
        earlierResidual = leastResidual;
        earlierValue = value;
        if (hasFallen || hasGained)
            return false;

        window = LaterWindow;
        return true;
    }
}
