namespace L1Native;

/// <summary>
/// Notices steps that a far cell keeps from making progress. Each gains a little, so the solve would otherwise run to
/// its iteration limit, and so would every other lambda of every fold. Without such a cell, a slow solve still ends.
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

    /// <summary>Looking is dear, so it is done once, when progress first stops.</summary>
    private bool? hasFarCell;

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
        if (state.Options.Tolerance is not null || steps % window != 0)
            return false;

        double value = state.Objective.Value();
        bool hasFallen = leastResidual < (1 - LeastFall) * earlierResidual;
        bool hasGained = earlierValue - value > LeastGain * Math.Abs(value);
        earlierResidual = leastResidual;
        earlierValue = value;
        if (hasFallen || hasGained)
            return false;

        hasFarCell ??= FindFarCell();
        if (hasFarCell.Value)
            window = LaterWindow;
        return hasFarCell.Value;
    }

    private bool FindFarCell()
    {
        if (state.Objective is not CompositeObjective objective)
            return false;

        bool IsInUse(int place) => objective.X[place] != 0 || objective.Penalty.Weights[place] == 0;
        List<int> inUse = [.. Enumerable.Range(0, objective.Dimension).Where(IsInUse)];
        return FarColumn.Among(objective, inUse, FarColumn.HiddenFromSteps).Count > 0;
    }
}
