namespace L1Native;

/// <summary>An objective along one direction from one point.</summary>
internal interface ILine
{
    /// <summary>The gain that the gradient alone predicts for the whole step.</summary>
    double Predicted { get; }

    /// <summary>A gain that the whole step is sure of, and that is cheaper to find than its true gain.</summary>
    double Assured { get; }

    double Gain(double step);
}

/// <summary>The engines' one rule for accepting a step: Armijo's, with the step halved until it holds.</summary>
internal static class LineSearch
{
    /// <summary>The share of its predicted gain that a step must reach.</summary>
    private const double SufficientShare = 1e-4;

    /// <summary>The share at which a mere bound on the gain will do. An exact Newton step reaches a half.</summary>
    private const double AssuredShare = 0.2;

    /// <summary>A direction that needs a shorter step than this is no use.</summary>
    private const double ShortestStep = 1e-12;

    public static bool IsSufficient(double gain, double predicted) => gain >= SufficientShare * predicted;

    /// <summary>The longest of 1, 1/2, 1/4 and so on that gains enough, or null if none does.</summary>
    public static Proposal? Backtrack<TLine>(TLine line)
        where TLine : ILine, allows ref struct
    {
        double predicted = line.Predicted;
        if (!(predicted > 0))
            return null;

        double assured = line.Assured;
        if (assured >= AssuredShare * predicted)
            return new(1, assured, predicted);

        for (double step = 1; step > ShortestStep; step /= 2)
        {
            double gain = line.Gain(step);
            if (IsSufficient(gain, step * predicted))
                return new(step, gain, step * predicted);
        }

        return null;
    }

    /// <summary>Backtracks along the objective's aimed direction. Null also if the step gains only noise.</summary>
    public static Proposal? AlongDirection(Objective objective)
    {
        if (Backtrack(new AimedLine(objective)) is not Proposal proposal)
            return null;

        return objective.IsAboveNoise(proposal.Gain, proposal.Step) ? proposal : null;
    }

    private readonly struct AimedLine(Objective objective) : ILine
    {
        private readonly double penaltyChange = objective.Penalty.Change(objective.X, objective.Direction, 1);

        public double Predicted => -(Vectors.Dot(objective.Gradient, objective.Direction) + penaltyChange);

        public double Assured => -(objective.SmoothChangeBound() + penaltyChange);

        public double Gain(double step) => step == 1 ? objective.Gain(step, penaltyChange) : objective.Gain(step);
    }
}
