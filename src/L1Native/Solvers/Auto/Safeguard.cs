namespace L1Native;

/// <summary>
/// Watches the engines' steps. When a few in a row gain less than a proximal gradient step is sure to, that step is
/// due. So the paper's worst-case bound holds up to a constant, where the curvature has a known bound. Elsewhere that
/// bound is estimated.
/// </summary>
internal sealed class Safeguard(SolveState state)
{
    /// <summary>A proximal step fills the support with every violator, so an engine gets a few chances first.</summary>
    private const int MaxShortfalls = 3;

    /// <summary>
    /// The proximal search starts this many times longer than its last step, and shortens by as much.
    /// </summary>
    private const double SearchFactor = 4;

    /// <summary>A step of length 1 / L is sure to gain |G_L|^2 / (2 L). An engine must gain half of that.</summary>
    private const double RequiredDivisor = 4;

    private readonly Objective objective = state.Objective;
    private int shortfalls;
    private double steepestCurvature;

    public bool IsDue => shortfalls >= MaxShortfalls;

    public void Begin() => shortfalls = 0;

    /// <summary>Judges a step that is about to be taken from a point with the given residual.</summary>
    public void Note(Proposal proposal, double residual)
    {
        double length = proposal.Step * Vectors.Norm(objective.Direction);
        double curvature = 2 * Math.Abs(proposal.Predicted - proposal.Gain) / (length * length);
        steepestCurvature = double.MaxNumber(steepestCurvature, curvature);

        shortfalls = FallsShort(proposal.Gain, residual) ? shortfalls + 1 : 0;
    }

    /// <summary>Takes the paper's proximal gradient step, unless it gains only noise.</summary>
    public bool TryProximalStep()
    {
        shortfalls = 0;
        ProximalTrial trial = new PaperSearches(state).Proximal(state.ProximalScale / SearchFactor, SearchFactor);
        if (trial.Gains)
            objective.Advance(1);
        return trial.Gains;
    }

    private bool FallsShort(double gain, double residual)
    {
        // With no known bound L, the Hessian's trace stands in: about the dimension times the steepest curvature met.
        double bound = objective.CurvatureBound ?? steepestCurvature * objective.Dimension;
        if (!(bound > 0))
            return false;

        // |G_L| is at most the true residual, which spares most steps the pass that finds it.
        double coveredSquare = RequiredDivisor * bound * gain;
        if (residual * residual <= coveredSquare)
            return false;

        return Math.Pow(objective.ProximalResidual(bound), 2) > coveredSquare;
    }
}
