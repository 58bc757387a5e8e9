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

    /// <summary>Newton steps soon use up the digits below the least residual. Each aims this much lower.</summary>
    private const int MostSpareSteps = 8;
    private const double SpareStepShare = 0.1;

    /// <summary>
    /// Scaling the slopes until a weight w holds costs up to residual / w of the objective, as on Huber's straight
    /// tails. Under this many residuals that could spoil a proof, and it is better to balance the slopes against w.
    /// </summary>
    private const double NegligibleWeightPerResidual = 1e7;

    private double strictness = FirstStrictness;
    private int spareSteps;

    /// <summary>It hardly changes during a solve, so it is measured once.</summary>
    private double? costOfScaling;

    /// <summary>The gap at the current point, if it has been measured there.</summary>
    public double? Gap { get; private set; }

    /// <summary>Whether more steps cannot be expected to give a proof.</summary>
    public bool IsExhausted => spareSteps > MostSpareSteps;

    private double LeastResidual => request.LeastResidual * Math.Pow(SpareStepShare, spareSteps);

    /// <summary>Whether the point, whose residual is given, is proved. If not, this sets the engines' goal.</summary>
    public bool Holds(double residual)
    {
        Gap = null;
        if (residual <= request.LeastResidual)
        {
            if (HoldsAtLast())
                return true;
            spareSteps++;
        }

        Accuracy needed = Needed();
        Accuracy goal = needed.Times(strictness).NoTighterThan(LeastResidual);
        double estimate = objective.Penalty.EstimateGap(objective.X, objective.Gradient, needed.Objective);
        ModelSlopes? offer = state.Offer;
        state.Offer = null;
        if (offer is not null && estimate > needed.Gap && Proves(needed, offer))
            return true;

        if (estimate <= needed.Gap || residual <= goal.Residual)
        {
            if (Proves(needed.Gap))
                return true;

            strictness *= Tightening * Math.Min(1, double.MaxNumber(estimate / goal.Gap, residual / goal.Residual));
            goal = needed.Times(strictness).NoTighterThan(LeastResidual);
        }

        state.Goal = goal;
        return false;
    }

    /// <summary>For a point that has moved, and will not be examined.</summary>
    public void Forget() => Gap = null;

    /// <summary>
    /// For a point that steps can hardly improve. Its gap need only be a share of the objective itself, or all
    /// rounding, and its weights may be too weak to be felt.
    /// </summary>
    public bool HoldsAtLast()
    {
        double ofObjective = request.Share * Math.Abs(objective.Value() + request.Constant) / (1 + request.Share);
        double enough = Math.Max(ofObjective, objective.GapRounding());
        return Proves(enough) || Proves(enough, NegligibleWeightPerResidual * objective.ResidualWithRounding());
    }

    private bool Proves(double enough, double negligibleWeight = 0)
    {
        if (objective.Refresh())
            Gap = null;

        double? measured = objective.MeasureGap(negligibleWeight);
        Gap = Gap < measured ? Gap : measured;
        return IsWithin(enough);
    }

    private bool Proves(Accuracy needed, ModelSlopes slopes)
    {
        objective.Refresh();
        slopes.KeepInRange(objective.AtRows);
        bool areNear = slopes.Mismatch(objective.AtRows) <= ModelSlopes.AllowedMismatch(needed);
        Gap = areNear ? objective.MeasureGap(slopes.Values) : null;
        return IsWithin(needed.Gap);
    }

    private bool IsWithin(double enough)
    {
        if (!(Gap <= enough))
            return false;

        state.Goal = state.Goal.NoTighterThan(objective.Residual());
        return true;
    }

    /// <summary>
    /// The gap is a share of the objective, or of its height above the least loss where that is less. A residual of
    /// that share of the weakest penalty is sure to give it.
    /// </summary>
    private Accuracy Needed()
    {
        // A custom loss's least value is taken for 0, and may be lower.
        double value = objective.Value() + request.Constant;
        double height = Math.Abs(value - request.LeastLoss);
        double gap = request.Share * Math.Min(Math.Abs(value), height) / (1 + request.Share);

        // By convexity, scaling the slopes never costs more than that share of the height.
        costOfScaling ??= objective.Losses.CostOfScaling(objective.AtRows);
        double cost = Math.Max(height, double.MinNumber(costOfScaling.Value, height * height / gap));
        return new(request.Share * request.WeakestPenalty, gap, cost);
    }
}
