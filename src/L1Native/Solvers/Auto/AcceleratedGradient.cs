namespace L1Native;

/// <summary>
/// The engine for a user's function, and the last resort under a curved penalty: bursts of FISTA, the
/// accelerated proximal gradient method. The momentum restarts when it points uphill, and otherwise outlives a burst.
/// </summary>
internal sealed class AcceleratedGradient(SolveState state, Objective objective) : IEngine
{
    /// <summary>Enough steps to mend the support between two Newton steps.</summary>
    private const int BurstLength = 10;

    /// <summary>
    /// A step costs two units of work: a value and a gradient. Newton's turn comes while all the work so far, the
    /// bursts' included, is under twice theirs.
    /// </summary>
    private const int AllowedWorkPerStep = 4;

    /// <summary>A step that meets more curvature than its length allows multiplies the estimate by this.</summary>
    private const double Rise = 2;

    /// <summary>
    /// The estimate's fall after each step taken, so that steps lengthen where the function flattens.
    /// </summary>
    private const double Decay = 0.95;

    private readonly double[] iterate = new double[objective.Dimension];

    /// <summary>The point ahead of the iterate, where the gradient is taken.</summary>
    private readonly double[] ahead = new double[objective.Dimension];
    private readonly double[] gradientAhead = new double[objective.Dimension];

    /// <summary>Nesterov's sequence, which is 1 where there is no momentum.</summary>
    private double sequence;

    /// <summary>The local curvature L, whose inverse is a step's length.</summary>
    private double curvature = state.Units.Curvature;

    private long steps;
    private bool lastBurstWasTaken;

    private enum Progress
    {
        Underway,
        Arrived,
    }

    public StepKind Kind => StepKind.AcceleratedGradient;

    /// <summary>Whether the bursts have had more of the work than the Newton steps have.</summary>
    public bool HasOutworkedNewton =>
        objective.Work.HessianVectors + 2 * objective.Work.Gradients < AllowedWorkPerStep * steps;

    public Proposal? Propose(double residual)
    {
        bool canContinue = lastBurstWasTaken && iterate.AsSpan().SequenceEqual(objective.X);
        if (!canContinue)
            Restart();

        RunBurst();

        Vectors.Subtract(iterate, objective.X, objective.Direction);
        objective.Aim();
        Proposal? proposal = LineSearch.AlongDirection(objective);

        // Round the iterate as the objective will, so that the next burst knows it again.
        lastBurstWasTaken = proposal?.Step == 1;
        if (lastBurstWasTaken)
        {
            Vectors.Combine(1, objective.Direction, 1, objective.X, iterate);
            objective.Penalty.Settle(iterate, objective.Direction, step: 1);
        }
        return proposal;
    }

    private void Restart()
    {
        objective.X.CopyTo(iterate, 0);
        objective.X.CopyTo(ahead, 0);
        objective.Gradient.CopyTo(gradientAhead, 0);
        sequence = 1;
    }

    private void RunBurst()
    {
        long end = steps + BurstLength;
        while (steps < end && double.IsFinite(curvature) && !state.Deadline.HasPassed())
        {
            if (TryStep() == Progress.Arrived)
                return;

            steps++;
        }
    }

    /// <summary>Takes one step, unless it leaves the domain or meets more curvature than its length allows.</summary>
    private Progress TryStep()
    {
        using var step = new Scratch(iterate.Length);
        using var next = new Scratch(iterate.Length);
        double residual = objective.Penalty.Piece.ProximalStep(ahead, gradientAhead, curvature, step.Span);
        Vectors.Combine(1, step.Span, 1, ahead, next.Span);
        objective.Penalty.Settle(next.Span, step.Span, step: 1);

        using var nextAhead = new Scratch(iterate.Length);
        double nextSequence = Extrapolate(step.Span, next.Span, nextAhead.Span);
        if (nextAhead.Span.SequenceEqual(ahead))
        {
            sequence = 1;
            return Progress.Arrived;
        }

        using var nextGradient = new Scratch(iterate.Length);
        double met = MeasureCurvature(nextAhead.Span, nextGradient.Span);
        if (!(met <= curvature))
        {
            curvature *= Rise;
            if (!double.IsFinite(met))
                sequence = 1;
            return Progress.Underway;
        }

        next.Span.CopyTo(iterate);
        nextAhead.Span.CopyTo(ahead);
        nextGradient.Span.CopyTo(gradientAhead);
        sequence = nextSequence;

        curvature *= Decay;
        return residual <= state.Tolerance ? Progress.Arrived : Progress.Underway;
    }

    /// <summary>Adds momentum to the next iterate, unless it points uphill. Returns the sequence's next term.</summary>
    private double Extrapolate(ReadOnlySpan<double> step, ReadOnlySpan<double> next, Span<double> nextAhead)
    {
        Span<double> velocity = nextAhead;
        Vectors.Subtract(next, iterate, velocity);
        bool isUphill = Vectors.Dot(step, velocity) < 0;

        double nextSequence = isUphill ? 1 : 0.5 + Math.Sqrt(0.5 * 0.5 + sequence * sequence);
        double momentum = isUphill ? 0 : (sequence - 1) / nextSequence;
        Vectors.Combine(momentum, velocity, 1, next, nextAhead);
        objective.Penalty.Confine(nextAhead);
        return nextSequence;
    }

    /// <summary>
    /// Takes the gradient at a point, and returns the curvature on the way there: infinity outside the domain.
    /// Gradients show it even where rounding in the values would not.
    /// </summary>
    private double MeasureCurvature(ReadOnlySpan<double> point, Span<double> gradient)
    {
        if (!objective.TryGradient(point, gradient))
            return double.PositiveInfinity;

        using var move = new Scratch(point.Length);
        using var change = new Scratch(point.Length);
        double squaredLength = Vectors.Subtract(point, ahead, move.Span);
        Vectors.Subtract(gradient, gradientAhead, change.Span);
        return Math.Abs(Vectors.Dot(change.Span, move.Span)) / squaredLength;
    }
}
