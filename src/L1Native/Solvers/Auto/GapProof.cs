namespace L1Native;

/// <summary>
/// Stops a convex solve once its duality gap proves the objective accurate, and tells the engines how far to go for
/// that. Measuring the gap takes logarithms on every row, so a cheap estimate goes first.
/// </summary>
internal sealed class GapProof(SolveState state, CompositeObjective objective, GapRequest request)
{
    /// <summary>When the engines have met their goal but the gap disagrees, the goal shrinks by this factor.</summary>
    private const double Tightening = 0.2;

    /// <summary>The engines aim a little under the gap, since they go by an estimate.</summary>
    private const double FirstStrictness = 0.8;

    private double strictness = FirstStrictness;

    /// <summary>The gap at the current point, if it has been measured there.</summary>
    public double? Gap { get; private set; }

    /// <summary>Whether the point, whose residual is given, is proved. If not, this sets the engines' goal.</summary>
    public bool Holds(double residual)
    {
        Gap = null;
        Accuracy needed = Needed();
        Accuracy goal = needed.Times(strictness).NoTighterThan(request.LeastResidual);
        double estimate = objective.Penalty.EstimateGap(objective.X, objective.Gradient, needed.Objective);
        if (estimate <= needed.Gap || residual <= goal.Residual)
        {
            objective.Refresh();
            Gap = objective.MeasureGap();
            if (Gap <= needed.Gap || objective.Residual() <= request.LeastResidual)
            {
                state.Goal = state.Goal.NoTighterThan(objective.Residual());
                return true;
            }

            strictness *= Tightening * Math.Min(1, Math.Max(estimate / goal.Gap, residual / goal.Residual));
            goal = needed.Times(strictness).NoTighterThan(request.LeastResidual);
        }

        state.Goal = goal;
        return false;
    }

    /// <summary>
    /// The gap is a share of the objective, or of its height above the least loss where that is less. A residual of
    /// that share of the weakest penalty is sure to give it.
    /// </summary>
    private Accuracy Needed()
    {
        double value = objective.Value() + request.Constant;
        double size = Math.Min(Math.Abs(value), value - request.LeastLoss);
        double gap = request.Share * size / (1 + request.Share);
        return new(request.Share * request.WeakestPenalty, gap, value - request.LeastLoss);
    }
}
