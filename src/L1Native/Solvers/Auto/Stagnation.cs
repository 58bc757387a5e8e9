namespace L1Native;

/// <summary>
/// Notices steps that bring a solve no nearer its end, as beside a far cell. Each gains a little, so it would
/// otherwise run to its iteration limit, and so would every other lambda of every fold.
/// </summary>
internal sealed class Stagnation(SolveState state)
{
    /// <summary>Progress is judged over this many steps, which is more than most whole solves take.</summary>
    private const int FirstWindow = 50;

    /// <summary>After one lambda has stagnated, the next ones are likely to.</summary>
    private const int LaterWindow = 5;

    /// <summary>A window must take this share off the objective, or else this share off the least residual.</summary>
    private const double LeastGain = 1e-7;
    private const double LeastFall = 0.01;

    private int window = FirstWindow;
    private int steps;
    private double leastResidual;
    private double earlierResidual;
    private double earlierValue;

    /// <summary>
    /// A caller's own tolerance is pursued to the end, and a caller's function may have any constant in it.
    /// </summary>
    private bool Applies => state.Options.Tolerance is null && state.Objective is CompositeObjective;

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
        if (!Applies || steps % window != 0)
            return false;

        double value = state.Objective.Value();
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
