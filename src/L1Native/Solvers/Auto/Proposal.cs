namespace L1Native;

/// <summary>A step along the aimed direction, the least that it gains on the true objective, and what the gradient alone predicts.</summary>
internal readonly record struct Proposal(double Step, double Gain, double Predicted)
{
    /// <summary>The share of its predicted gain that a step must reach.</summary>
    public const double SufficientShare = 1e-4;

    /// <summary>The share at which a mere bound on the gain will do. An exact Newton step reaches a half.</summary>
    public const double AssuredShare = 0.2;

    public const double ShortestStep = 1e-12;

    /// <summary>Halves the aimed direction until it gains enough. Null if it is no descent direction, or gains only noise.</summary>
    public static Proposal? Backtrack(SolveState state)
    {
        double penalty = Penalty.Change(state.L1, state.X, state.Direction, 1),
            predicted = -(Vectors.Dot(state.Gradient, state.Direction) + penalty);
        double assured = -(state.Smooth.ChangeBound() + penalty);
        for (double step = 1; predicted > 0 && step > ShortestStep; step /= 2)
        {
            double gain = assured >= AssuredShare * predicted ? assured : state.Gain(step);
            if (gain >= SufficientShare * step * predicted)
                return state.IsAboveNoise(gain, step) ? new(step, gain, step * predicted) : null;
        }

        return null;
    }
}
