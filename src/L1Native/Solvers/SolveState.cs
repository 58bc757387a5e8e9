namespace L1Native;

/// <summary>What the parts of a solver share: the objective, the options, the tolerances and the clock.</summary>
internal sealed class SolveState(Objective objective, SolverOptions options, Deadline deadline)
{
    private int[]? indices;
    private Func<double>? toleranceRule;

    public Objective Objective => objective;

    public SolverOptions Options => options;

    public Deadline Deadline => deadline;

    public SeededRandom Random { get; } = new(options.Seed);

    /// <summary>Room for a list of coordinates, for whichever part is at work.</summary>
    public int[] Indices => indices ??= BufferPool.Zeros<int>(objective.Dimension);

    /// <summary>The paper's eps_g.</summary>
    public double Tolerance => Goal.Residual;

    /// <summary>What the automatic solver's engines aim for.</summary>
    public Accuracy Goal { get; set; }

    /// <summary>Whether many runs are to come, each near the last.</summary>
    public bool IsPath { get; set; }

    /// <summary>A dual point that the last step offers for the proof, until it has been tried.</summary>
    public ModelSlopes? Offer { get; set; }

    /// <summary>The paper's eps_h.</summary>
    public double CurvatureTolerance => options.CurvatureTolerance ?? DefaultCurvatureTolerance ?? Math.Sqrt(Tolerance);

    /// <summary>Set only where the problem's units are not 1.</summary>
    public double? DefaultCurvatureTolerance { get; set; }

    public Units Units { get; set; } = Units.One;

    /// <summary>The t of the latest proximal step, whose length was 1 / t.</summary>
    public double ProximalScale
    {
        get => field > 0 ? field : Units.Curvature;
        set;
    }

    /// <summary>The steps that the latest run has taken so far.</summary>
    public long Steps { get; set; }

    public void AdoptTolerance(Func<double> rule)
    {
        toleranceRule = rule;
        ReviewTolerance();
    }

    /// <summary>Asks for the tolerance at the current point.</summary>
    public void ReviewTolerance() => Goal = new(toleranceRule!());

    public Residuals Residuals() =>
        new(objective.Residual(), objective.ProximalResidual(ProximalScale), objective.WeakResidual(Tolerance).Norm);
}
