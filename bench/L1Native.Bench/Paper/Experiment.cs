namespace L1Native.Bench.Paper;

/// <summary>
/// One size of the paper's random problems: the signal's dynamic range, its length n and its k nonzeros.
/// </summary>
public sealed record Cell(int Decibels, int Columns, int Nonzeros)
{
    public string Key => $"{Decibels},{Columns},{Nonzeros}";

    /// <summary>Whether the key starts with these whole numbers, such as 20 or 20,256.</summary>
    public bool Matches(string prefix) => $"{Key},".StartsWith($"{prefix},", StringComparison.Ordinal);

    public Problem Generate(int seed) => Problem.Generate(Columns, Nonzeros, Decibels, seed);
}

/// <summary>A column of the paper's tables. Its key is its title in published.csv.</summary>
public sealed record Metric(string Key, string Title, Func<Trial, double> Read)
{
    public static IReadOnlyList<Metric> All { get; } =
    [
        new("iterations", "Iterations", trial => trial.Finish.Iterations),
        new("seconds", "Seconds", trial => trial.Seconds),
        new("objective", "Objective", trial => trial.Objective),
        new("proximal", "‖G_t‖", trial => trial.Residuals.Proximal),
        new("subgradient", "‖g‖", trial => trial.Residuals.Subgradient),
        new("weak", "‖g^ε‖", trial => trial.Residuals.Weak),
        new("eigenvalue", "λmin(H)", trial => trial.Eigenvalues.Plain),
        new("scaledEigenvalue", "λmin(SHS)", trial => trial.Eigenvalues.Scaled),
        new("operations", "Operations", trial => trial.Finish.Operations),
    ];
}

/// <summary>The settings of one of the paper's two tables on Student's t regression.</summary>
public sealed record Experiment(int[] Decibels, int[] Sizes, string[] Methods, Metric[] Metrics, SolverOptions Options)
{
    public const int PublishedTrials = 20;
    public const string Auto = "Auto";
    public const string Accelerated = "FISTA";

    /// <summary>PGN2CM on a <see cref="HalfHessian"/>.</summary>
    public const string Halved = "PGN2CM-half";

    /// <summary>The halved Hessian is slow, so it is tried on the smallest size alone.</summary>
    private const int MostColumnsHalved = 256;

    private static readonly int[] ColumnsPerNonzero = [20, 40, 60];

    private static readonly Experiment OwnMethods = new(
        Decibels: [20, 40],
        Sizes: [256, 512, 1024],
        Methods: ["HPGNCM", "PGN2CM", Halved],
        Metrics: [.. Metric.All],
        Options: new() { Threads = 1, MaxIterations = 2_000_000 }
    );

    private static readonly Experiment AgainstBaselines = new(
        Decibels: [60, 80],
        Sizes: [256, 512],
        Methods: ["L-BFGS", "FBS", Accelerated, "ProxNewton", "PGN2CM"],
        Metrics: [.. Metric.All.Where(metric => metric.Key is not ("proximal" or "subgradient"))],
        Options: new()
        {
            Threads = 1,
            MaxIterations = 1_000_000,
            Paper = new()
            {
                Beta = 2,
                NewtonBacktrack = 0.25,
                CurvatureBacktrack = 0.25,
            },
        }
    );

    public static IReadOnlyList<Experiment> Both => [OwnMethods, AgainstBaselines];

    public static IEnumerable<string> AllMethods =>
        Both.SelectMany(experiment => experiment.Methods).Append(Auto).Distinct();

    /// <summary>The method of the paper's tables that one of ours is set beside.</summary>
    public static string PublishedAs(string method) =>
        method switch
        {
            Accelerated => "FBS",
            Halved => "PGN2CM",
            _ => method,
        };

    public IEnumerable<string> MethodsFor(Cell cell) =>
        Methods.Where(method => method != Halved || cell.Columns <= MostColumnsHalved);

    /// <summary>A quick run takes only the easiest cell.</summary>
    public IEnumerable<Cell> Cells(Effort effort)
    {
        if (effort == Effort.Quick)
            return [new(Decibels[0], Sizes[0], Sizes[0] / ColumnsPerNonzero[^1])];

        return from decibels in Decibels
            from columns in Sizes
            from spacing in ColumnsPerNonzero
            select new Cell(decibels, columns, columns / spacing);
    }
}
