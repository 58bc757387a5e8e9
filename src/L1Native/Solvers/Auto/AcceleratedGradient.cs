namespace L1Native;

/// <summary>
/// The engine for a user's function: bursts of accelerated proximal gradient steps, whose momentum restarts when it points uphill and
/// otherwise outlives a burst. The step length follows the curvature between successive gradients, which rounding in the values cannot upset.
/// </summary>
internal sealed class AcceleratedGradient(SolveState state, FunctionPart part) : IEngine
{
    /// <summary>The iterate, the point ahead of it where the gradient is taken, and that gradient.</summary>
    private readonly double[] x = new double[state.X.Length],
        ahead = new double[state.X.Length],
        gradient = new double[state.X.Length];
    private double curvature = 1,
        sequence;
    private bool continues;

    public StepKind Kind => StepKind.AcceleratedGradient;

    public long Steps { get; private set; }

    public Proposal? Propose(double residual)
    {
        using Scratch step = new(x.Length),
            next = new(x.Length),
            nextGradient = new(x.Length);
        if (!continues || !x.AsSpan().SequenceEqual(state.X))
            Restart();

        // While the Newton finish has work in hand, it is waiting only for a few steps to mend the support.
        long length = part.Work.HessianVectors < Steps ? 10 : 10 + Steps / 8;
        for (long end = Steps + length; Steps < end && curvature < 1e150 && !state.Deadline.HasPassed(); Steps++)
        {
            if (!TryStep(step.Span, next.Span, nextGradient.Span, out bool arrived))
                sequence = 1;
            if (arrived)
                break;
        }

        Vectors.Subtract(x, state.X, state.Direction);
        part.Aim();
        Proposal? proposal = Proposal.Backtrack(state);
        continues = proposal?.Step == 1;
        if (continues)
            Vectors.Combine(1, state.Direction, 1, state.X, x); // As the part will round it.
        return proposal;
    }

    private void Restart()
    {
        state.X.CopyTo(x, 0);
        state.X.CopyTo(ahead, 0);
        state.Gradient.CopyTo(gradient, 0);
        sequence = 1;
    }

    /// <summary>Takes one step, or shortens the next if this one left the domain or met more curvature than its length allows.</summary>
    private bool TryStep(Span<double> step, Span<double> next, Span<double> nextGradient, out bool arrived)
    {
        double residual = Penalty.ProximalStep(state.L1, ahead, gradient, curvature, step);
        Vectors.Combine(1, step, 1, ahead, next);
        using var move = new Scratch(x.Length);
        Vectors.Subtract(next, x, move.Span);
        bool uphill = Vectors.Dot(step, move.Span) < 0;
        double later = uphill ? 1 : 0.5 + Math.Sqrt(0.25 + sequence * sequence);
        Vectors.Combine(uphill ? 0 : (sequence - 1) / later, move.Span, 1, next, move.Span);
        double length = Vectors.Subtract(move.Span, ahead, step),
            met = double.PositiveInfinity;
        arrived = length == 0;
        if (!arrived && part.TryGradient(move.Span, nextGradient))
        {
            using var change = new Scratch(x.Length);
            Vectors.Subtract(nextGradient, gradient, change.Span);
            met = Math.Abs(Vectors.Dot(change.Span, step)) / length;
        }

        if (!(met <= curvature))
        {
            if (!arrived)
                curvature = double.IsFinite(met) ? Math.Min(1.5 * met, 100 * curvature) : 4 * curvature;
            return double.IsFinite(met);
        }

        next.CopyTo(x);
        move.Span.CopyTo(ahead);
        nextGradient.CopyTo(gradient);
        (sequence, curvature, arrived) = (
            later,
            curvature * (met < curvature / 100 && later < 3 ? 0.5 : 0.95),
            residual <= state.Tolerance / 4
        );
        return true;
    }
}
