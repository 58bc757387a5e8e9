namespace L1Native;

/// <summary>The losses' curvature on the working set, in a form that can minimise its model.</summary>
internal interface IQuadraticModel
{
    /// <summary>
    /// The share of the residual to leave in a model. Solving further only fits the model's own error.
    /// </summary>
    double Forcing { get; }

    /// <summary>
    /// The share of a residual that rounding hides from the last solve. It is 0 if that used exact products.
    /// </summary>
    double Resolution { get; }

    /// <summary>
    /// With H the Hessian at the given rows, lowers g'd + d'X'HXd / 2 + penalty(beta + d) until it meets the goal. It
    /// adds d to the subproblem's point, spoils its gradient, and writes X d to <paramref name="deltaEta"/>. The first
    /// model on a set is given the history.
    /// </summary>
    /// <returns>False if its sweeps ran out first.</returns>
    bool Minimise(Subproblem subproblem, RowPoint at, Accuracy goal, PathHistory? history, Span<double> deltaEta);
}
