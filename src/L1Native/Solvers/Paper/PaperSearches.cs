namespace L1Native;

/// <summary>A proximal gradient step that is aimed, but not yet taken.</summary>
/// <param name="Residual">The norm of the paper's G_t.</param>
/// <param name="Gains">Whether the step gains more than rounding noise.</param>
internal readonly record struct ProximalTrial(double Residual, bool Gains);

/// <summary>The paper's two kinds of line search.</summary>
internal readonly struct PaperSearches(SolveState state)
{
    /// <summary>Exact arithmetic would end each search. Rounding may not, so they also end at these lengths.</summary>
    private const double ShortestStep = 1e-30;
    private const double LargestProximalScale = 1e150;

    /// <summary>Ends the lengthening of a step along which the objective falls forever.</summary>
    private const double LongestStep = 1e12;

    /// <summary>A factor close to 1 makes a search long, so it looks at the clock after each so many trials.</summary>
    private const int TrialsPerLook = 64;

    /// <summary>
    /// Aims along the proximal gradient step of length 1 / t, for the first t = <paramref name="first"/> beta^j with
    /// phi(new) &lt; phi(x) - eta-bar |G_t|^2 / t.
    /// </summary>
    public ProximalTrial Proximal(double first, double beta)
    {
        Objective objective = state.Objective;
        double t = first;
        for (int trial = 1; t < LargestProximalScale && MayGoOn(trial); trial++)
        {
            state.ProximalScale = t;
            double residual = objective.Penalty.Piece.ProximalStep(
                objective.X,
                objective.Gradient,
                t,
                objective.Direction
            );

            // The strict inequality could never hold at a stationary point.
            if (residual == 0)
                return new(0, Gains: false);

            objective.Aim();
            double gain = objective.Gain(1);
            if (gain > state.Options.Paper.ProximalDecrease / t * residual * residual)
                return new(residual, objective.IsAboveNoise(gain, 1));

            t *= beta;
        }

        state.ProximalScale = first;
        return new(objective.Residual(), Gains: false);
    }

    /// <summary>
    /// The first step theta^j along the aimed direction with phi(new) &lt; phi(x) - theta^2j demand.
    /// Null if only rounding noise would pass.
    /// </summary>
    public double? Backtrack(double theta, double demand)
    {
        double step = 1;
        for (int trial = 1; step > ShortestStep && MayGoOn(trial); trial++)
        {
            double gain = state.Objective.Gain(step);
            if (gain > demand * step * step)
                return state.Objective.IsAboveNoise(gain, step) ? step : null;

            step *= theta;
        }

        return null;
    }

    /// <summary>
    /// Backtracks along an aimed direction d of negative curvature, until phi falls by eta theta^2j |d|^3. Its norm is
    /// the <see cref="LengthFor"/> that curvature.
    /// </summary>
    public double? AlongNegativeCurvature(double norm, Method method)
    {
        PaperParameters paper = state.Options.Paper;
        double curvature = norm * (state.Units.Curvature / state.Units.Length);
        return Backtrack(paper.CurvatureBacktrack, demand: paper.DecreaseFor(method) * norm * norm * curvature);
    }

    /// <summary>The paper's step is as long as the curvature is strong, each in its own units.</summary>
    public double LengthFor(double curvature) => Math.Abs(curvature) * (state.Units.Length / state.Units.Curvature);

    /// <summary>
    /// Doubles a step while that gains more. This is not in the paper, whose step is slight where the curvature is.
    /// Going further only adds to its guaranteed gain.
    /// </summary>
    public double Lengthen(double step)
    {
        double gain = state.Objective.Gain(step);
        while (step < LongestStep)
        {
            double further = state.Objective.Gain(2 * step);
            if (!(further > gain))
                break;

            gain = further;
            step *= 2;
        }

        return step;
    }

    private bool MayGoOn(int trial) => trial % TrialsPerLook != 0 || !state.Deadline.HasPassed();
}
