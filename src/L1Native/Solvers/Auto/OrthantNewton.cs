namespace L1Native;

/// <summary>
/// The finish: a Newton step on the support with the true Hessian, searched along its projection onto the orthant.
/// </summary>
internal sealed class OrthantNewton(SolveState state) : IEngine
{
    /// <summary>Each trial bends the direction, and so costs a product.</summary>
    private const int MaxHalvings = 20;

    /// <summary>The share of its residual that CG leaves. More accuracy is lost when the step is projected.</summary>
    private const double Forcing = 0.1;

    /// <summary>Stands in for the size of a point at 0.</summary>
    private const double LeastPointSize = 1e-100;

    private readonly Objective objective = state.Objective;
    private readonly NewtonSystem system = new(state);

    public StepKind Kind => StepKind.OrthantNewton;

    public Proposal? Propose(double residual)
    {
        SupportHessian hessian = system.Hessian;
        hessian.SelectSupport();
        if (hessian.Size == 0)
            return null;

        using var gradient = new Scratch(hessian.Size);
        hessian.Subgradient(gradient.Span);

        // The step cannot mend the residual off the support.
        double onSupport = Vectors.Norm(gradient.Span);
        double offSupport = Math.Sqrt(Math.Max(0, residual * residual - onSupport * onSupport));
        if (onSupport <= offSupport / 2)
            return null;

        using var direction = new Scratch(hessian.Size);

        // A shift of |g| / |x| bounds the step where the support is singular, and fades as the residual does.
        double shift = onSupport / Math.Max(Vectors.Norm(objective.X), LeastPointSize);
        system.Solve(gradient.Span, shift, Forcing, maxProducts: 2 * hessian.Size, direction.Span);
        return SearchProjection(hessian.Support, direction.Span);
    }

    private Proposal? SearchProjection(ReadOnlySpan<int> support, ReadOnlySpan<double> direction)
    {
        for (int halvings = 0; halvings < MaxHalvings && !state.Deadline.HasPassed(); halvings++)
        {
            double step = Math.ScaleB(1, -halvings);
            Project(support, direction, step);
            double predicted = objective.LinearGain();
            if (!(predicted > 0))
                continue;

            objective.Aim();
            double gain = objective.Gain(1);
            if (!LineSearch.IsSufficient(gain, predicted))
                continue;

            return objective.IsAboveNoise(gain, 1) ? new(1, gain, predicted) : null;
        }

        return null;
    }

    /// <summary>Sets the objective's direction to the step, with each entry stopped at any kink on its way.</summary>
    private void Project(ReadOnlySpan<int> support, ReadOnlySpan<double> direction, double step)
    {
        Vectors.Scatter(support, direction, objective.Direction);
        Vectors.Scale(step, objective.Direction, objective.Direction);
        objective.Penalty.Piece.StopAtKinks(objective.X, objective.Direction);
    }
}
