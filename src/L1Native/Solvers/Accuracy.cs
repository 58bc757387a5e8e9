namespace L1Native;

/// <summary>How well a solve, or a part of one, should be done. Meeting either figure is enough.</summary>
/// <param name="Residual">The norm of the minimum-norm subgradient.</param>
/// <param name="Gap">
/// The duality gap, as <see cref="Penalty.EstimateGap"/> has it. It is 0 where none is asked for.
/// </param>
/// <param name="Objective">
/// The size of the objective, which that estimate needs, or the loss's <see cref="RowLosses.CostOfScaling"/> if that is
/// more.
/// </param>
internal readonly record struct Accuracy(double Residual, double Gap = 0, double Objective = 0)
{
    /// <summary>The same, but content with the given residual.</summary>
    public Accuracy NoTighterThan(double residual) => this with { Residual = Math.Max(Residual, residual) };

    public Accuracy Times(double factor) => new(factor * Residual, factor * Gap, Objective);
}
