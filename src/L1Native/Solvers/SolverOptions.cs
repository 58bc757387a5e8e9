namespace L1Native;

/// <summary>The algorithm to run.</summary>
public enum Method
{
    /// <summary>The fastest means to a first-order point, then the paper's second phase.</summary>
    Auto,

    /// <summary>The paper's proximal gradient, Newton-CG and negative curvature method, as written.</summary>
    Pgn2cm,

    /// <summary>The paper's hybrid proximal gradient and negative curvature method, as written.</summary>
    Hpgncm,
}

/// <summary>How to solve. Every option has a default.</summary>
public record SolverOptions
{
    /// <summary>The algorithm.</summary>
    public Method Method { get; init; }

    /// <summary>
    /// Stop once the method's residual is at most this, the paper's eps_g. <see cref="L1Solver"/> takes it as absolute,
    /// and a regression fit applies it to standardised data. Without it, <see cref="Method.Auto"/> gives the same
    /// answer in any units, and stops a convex problem on its duality gap.
    /// </summary>
    public double? Tolerance { get; init; }

    /// <summary>
    /// The relative error in the objective that the duality gap must prove: by default 1e-6. It needs
    /// <see cref="Method.Auto"/>, a convex problem and a positive lambda, and takes no <see cref="Tolerance"/> beside
    /// it.
    /// </summary>
    public double? GapTolerance { get; init; }

    /// <summary>
    /// Certify only where no curvature is below minus this, the paper's eps_h. By default, the square root of the
    /// tolerance, or where <see cref="L1Solver"/> chooses that, a ten-thousandth of the problem's own curvature.
    /// </summary>
    public double? CurvatureTolerance { get; init; }

    /// <summary>
    /// The most steps for each lambda: by default 2,000,000 for the paper's methods, and 100,000 for
    /// <see cref="Method.Auto"/>.
    /// </summary>
    public long? MaxIterations { get; init; }

    /// <summary>
    /// The most time for the whole call. The best point so far is then returned. Null and
    /// <see cref="Timeout.InfiniteTimeSpan"/> mean no limit.
    /// </summary>
    public TimeSpan? TimeLimit { get; init; }

    /// <summary>Stops the call, which returns the best point so far rather than throwing.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>
    /// The most threads to use: by default, one for each processor. The same seed and thread count give the same bits.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>Fixes all random choices.</summary>
    public int Seed { get; init; }

    /// <summary>Where dense algebra runs.</summary>
    public Backend Backend { get; init; } = Backend.Auto;

    /// <summary>
    /// The point to start from. If empty: A'b where A has orthonormal rows and the loss has no log link, and otherwise
    /// 0.
    /// </summary>
    public ReadOnlyMemory<double> Start { get; init; }

    /// <summary>
    /// Multiplies lambda for each coordinate, and 0 leaves one unpenalised. In a regression fit, infinity leaves a
    /// column out.
    /// </summary>
    public ReadOnlyMemory<double> PenaltyFactors { get; init; }

    /// <summary>
    /// The least value of each coordinate, or one value for them all: 0 or less, and perhaps minus infinity. In a
    /// regression fit it is in the data's units, and does not apply to the intercept. Bounds hold exactly, and a start
    /// outside them is moved inside.
    /// </summary>
    public ReadOnlyMemory<double> LowerBounds { get; init; }

    /// <summary>The greatest values, which are 0 or more, in the same form as <see cref="LowerBounds"/>.</summary>
    public ReadOnlyMemory<double> UpperBounds { get; init; }

    /// <summary>
    /// A label for each coordinate. Those with the same label leave 0 together, as the two parts of a complex number
    /// should: their penalty is lambda sqrt(size) times their Euclidean norm. Groups take no bounds.
    /// </summary>
    public ReadOnlyMemory<int> Groups { get; init; }

    /// <summary>The groups' share of the l1 penalty. Below 1, single entries can be 0 in a group that is not.</summary>
    public double GroupRatio { get; init; } = 1;

    /// <summary>
    /// Takes the place of lambda in <see cref="L1Solver"/>, under the squared loss. The answer is then at the lambda
    /// where A x - b has this Euclidean norm, to five digits, or to ten times a gap tolerance of up to 1e-4.
    /// </summary>
    public double? Noise { get; init; }

    /// <summary>Stop at the first point within the tolerance, which may be a saddle, and give no certificate.</summary>
    public bool FirstPhaseOnly { get; init; }

    /// <summary>The constants of the paper's line searches and oracle.</summary>
    public PaperParameters Paper { get; init; } = new();

    /// <summary>Called after every step, on the solving thread. Measuring the step for it takes some time.</summary>
    public Action<Iteration>? OnIteration { get; init; }

    /// <summary>Whether a solve stops on its duality gap, where it has one.</summary>
    internal bool StopsOnGap => this is { Method: Method.Auto, Tolerance: null, FirstPhaseOnly: false };

    internal bool HasGroups => !Groups.IsEmpty && GroupRatio > 0;

    internal void Validate()
    {
        Require.That(
            Method is Method.Auto or Method.Pgn2cm or Method.Hpgncm,
            "The method is none of Auto, Pgn2cm and Hpgncm."
        );
        ArgumentNullException.ThrowIfNull(Backend);
        ArgumentNullException.ThrowIfNull(Paper);
        if (Tolerance is double tolerance)
            RequireTolerance(tolerance, "The tolerance");
        if (GapTolerance is double gap)
            Require.Value(gap is > 0 and < 1, gap, "The gap tolerance", "between 0 and 1");
        Require.That(
            Tolerance is null || GapTolerance is null,
            "Give a tolerance for the residual or for the gap, not both."
        );
        if (CurvatureTolerance is double curvature)
            ValidateCurvatureTolerance(curvature);
        if (MaxIterations is long iterations)
            Require.Value(iterations >= 0, iterations, "The iteration limit", "0 or more");
        if (TimeLimit is TimeSpan limit && limit != Timeout.InfiniteTimeSpan)
            Require.Value(limit >= TimeSpan.Zero, limit.TotalSeconds, "The time limit", "0 or more seconds");
        if (Threads is int threads)
            Require.Value(threads >= 1, threads, "The number of threads", "1 or more");
        if (Noise is double noise)
            Require.Positive(noise, "The noise level");
        Paper.Validate(Method);
    }

    internal string[] WarnIfGroupRatioIsUnused() =>
        GroupRatio != 1 && Groups.IsEmpty ? ["Since no groups were given, the group ratio had no effect."] : [];

    internal void ValidateGroups(int dimension)
    {
        Require.Value(GroupRatio is >= 0 and <= 1, GroupRatio, "The group ratio", "from 0 to 1");
        if (Groups.IsEmpty)
            return;

        Require.Length(Groups.Length, dimension, "The list of groups");
        Require.That(!new Bounds(this).ArePresent, "Groups cannot be combined with bounds.");
    }

    /// <summary>
    /// Checks any options of a derived type against a problem that <see cref="L1Solver"/> takes as it stands, and
    /// returns warnings. The loss is null for a caller's own function.
    /// </summary>
    internal virtual IReadOnlyList<string> ReviewForSolver(Loss? loss, double lambda) => [];

    private void ValidateCurvatureTolerance(double curvature)
    {
        // A caller's own square root may be rounded down.
        const double RoundingAllowance = 1 + 1e-12;

        RequireTolerance(curvature, "The curvature tolerance");
        if (Method != Method.Pgn2cm)
            return;

        bool inRange = curvature * RoundingAllowance >= Math.Sqrt(Tolerance ?? Solver.PaperTolerance);
        Require.Value(inRange, curvature, "PGN2CM's curvature tolerance", "at least the square root of the tolerance");
    }

    /// <summary>The paper's bounds assume tolerances under 1.</summary>
    private void RequireTolerance(double value, string name)
    {
        if (Method == Method.Auto)
            Require.Positive(value, name);
        else
            Require.Value(value is > 0 and < 1, value, name, "between 0 and 1");
    }
}
