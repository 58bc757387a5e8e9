namespace L1Native;

/// <summary>What the parts of a solver share: the objective at the current point, the tolerances, and the line searches' basics.</summary>
internal sealed class SolveState(SmoothPart smooth, SolverOptions options, Deadline deadline)
{
    private int[]? indices;
    private Func<double>? toleranceRule;

    public SmoothPart Smooth => smooth;

    public SolverOptions Options => options;

    public Deadline Deadline => deadline;

    public SeededRandom Random { get; } = new(options.Seed);

    /// <summary>Lambda times each penalty factor.</summary>
    public double[] L1 { get; } = new double[smooth.X.Length];

    public double[] X => smooth.X;

    public double[] Gradient => smooth.Gradient;

    public double[] Direction => smooth.Direction;

    /// <summary>Room for a list of coordinates, for whichever part is at work.</summary>
    public int[] Indices => indices ??= new int[X.Length];

    public double Tolerance { get; private set; }

    public double CurvatureTolerance => options.CurvatureTolerance ?? Math.Sqrt(Tolerance);

    /// <summary>The t of the latest proximal step, whose length was 1 / t.</summary>
    public double ProximalScale { get; set; } = 1;

    public void Adopt(Func<double> tolerance) => Tolerance = (toleranceRule = tolerance)();

    public void ReviewTolerance() => Tolerance = toleranceRule!();

    public double Objective() => smooth.Value() + Penalty.Value(L1, X);

    public double Residual() => Penalty.Residual(L1, X, Gradient);

    /// <summary>How far the objective falls over a step along the aimed direction. Minus infinity where it is not finite.</summary>
    public double Gain(double step)
    {
        double gain = -(smooth.Change(step) + Penalty.Change(L1, X, Direction, step));
        return double.IsFinite(gain) ? gain : double.NegativeInfinity;
    }

    /// <summary>The gain that the gradient alone predicts for a whole step.</summary>
    public double LinearGain() => -(Vectors.Dot(Gradient, Direction) + Penalty.Change(L1, X, Direction, 1));

    public bool IsAboveNoise(double gain, double step) => gain > step * smooth.ChangeNoise();

    /// <summary>The first of 1, theta, theta^2... to gain more than <paramref name="demand"/> times its square, or null if only noise would.</summary>
    public double? Backtrack(double theta, double demand)
    {
        int trials = 0;
        for (double step = 1; step > 1e-30 && MayGoOn(++trials); step *= theta)
        {
            double gain = Gain(step);
            if (gain > demand * step * step)
                return IsAboveNoise(gain, step) ? step : null;
        }

        return null;
    }

    /// <summary>
    /// Aims along the first proximal gradient step, of length 1 / t for t = <paramref name="first"/> times a power of beta, that gains
    /// enough. Returns |G_t|, and whether the step is worth taking.
    /// </summary>
    public (double Residual, bool Gains) SearchProximal(double first, double beta)
    {
        int trials = 0;
        for (double t = first; t < 1e150 && MayGoOn(++trials); t *= beta)
        {
            ProximalScale = t;
            double residual = Penalty.ProximalStep(L1, X, Gradient, t, Direction);
            if (residual == 0)
                return (0, false); // The paper's strict inequality could never hold.
            smooth.Aim();
            double gain = Gain(1);
            if (gain > options.Paper.ProximalDecrease / t * residual * residual)
                return (residual, IsAboveNoise(gain, 1));
        }

        ProximalScale = first;
        return (Residual(), false);
    }

    public Residuals Residuals()
    {
        using var step = new Scratch(X.Length);
        (double small, double large) = Penalty.WeakResidual(L1, X, Gradient, Tolerance);
        return new(
            Residual(),
            Penalty.ProximalStep(L1, X, Gradient, ProximalScale, step.Span),
            Math.Sqrt(small * small + large * large)
        );
    }

    /// <summary>A factor close to 1 makes a search long.</summary>
    private bool MayGoOn(int trials) => trials % 64 != 0 || !deadline.HasPassed();
}
