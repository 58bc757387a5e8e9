namespace L1Native;

/// <summary>
/// The row weights of iteratively reweighted least squares (IRLS), which make a convex quadratic model of the losses.
/// Where a row's curvature is too small to trust, they lean towards a majoriser, as far as the steps have needed.
/// </summary>
internal sealed class IrlsWeights(CompositeObjective objective)
{
    /// <summary>A full step divides the damping by this, and a short one multiplies it.</summary>
    private const double Factor = 3;

    /// <summary>Rows with no curvature keep some weight, or the model could have no minimum.</summary>
    private const double LeastDamping = 1e-3;

    /// <summary>From near 0, for the true curvature, to 1, for the majoriser.</summary>
    private double damping = 1;

    /// <summary>A quadratic loss's weights are the same everywhere.</summary>
    private bool areFinal;

    public double[] Weights { get; } = BufferPool.Zeros<double>(objective.Losses.Count);

    /// <summary>For a start far from the answer, where what earlier steps have earned says nothing.</summary>
    public void Distrust() => damping = 1;

    public void BuildAt(RowPoint at)
    {
        if (!areFinal)
            objective.Losses.ModelWeights(at, damping, Weights);
        areFinal = objective.Loss.IsQuadratic;
    }

    /// <summary>Takes note of the share of a model's step that was accepted.</summary>
    public void Learn(double step)
    {
        // Under a convex loss, a short step's length says how much curvature the model lacked.
        double setback = objective.Loss.IsConvex ? Factor / step : Factor;
        damping = Math.Clamp(step == 1 ? damping / Factor : damping * setback, LeastDamping, 1);
    }

    /// <summary>Backtracks along the aimed direction, and learns how far the model could be trusted.</summary>
    public Proposal? SearchAndLearn()
    {
        Proposal? proposal = LineSearch.AlongDirection(objective);
        Learn(proposal?.Step ?? 0);
        return proposal;
    }
}
