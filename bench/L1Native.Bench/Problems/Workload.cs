namespace L1Native.Bench;

/// <summary>
/// What one run of a workload did. A path reports the sum of its objectives, and its largest support.
/// </summary>
public readonly record struct RunReport(SolveStatus Status, double Objective, int Nonzeros, WorkCounts Work)
{
    public static RunReport Of(SolveReport report) =>
        new(report.Status, report.Objective, report.Nonzeros, report.Work);

    public static RunReport OfPath(PathResult path) =>
        new(
            path.Status,
            path.Points.Sum(point => point.Objective),
            path.Points.Max(point => point.Indices.Length),
            path.Work
        );

    /// <summary>The text of a table's cell, followed by the status if the run stopped short.</summary>
    public string WithStatus(string text) => Status == SolveStatus.Converged ? text : $"{text} ({Status})";
}

/// <summary>A named job on fixed data. The data is made on first use, and kept for later runs.</summary>
/// <remarks>Workloads also run on older builds of the library, so they may use only its public members.</remarks>
public sealed record Workload(string Name, FitOptions Options, Func<FitOptions, RunReport> Job)
{
    /// <summary>A target depends on one column for every so many of the matrix's shorter side.</summary>
    private const int SidePerNonzero = 10;

    /// <summary>One thread and our own kernels, so that the work does not depend on what the machine has.</summary>
    public static FitOptions Repeatable { get; } = new() { Threads = 1, Backend = Backend.Managed };

    public static Workload Solve(string name, Func<Problem> make, Method method = Method.Auto)
    {
        var problem = new Lazy<Problem>(make);
        RunReport Job(FitOptions options) => RunReport.Of(L1Solver.Minimize(problem.Value, options));
        return new(name, Repeatable with { Method = method }, Job);
    }

    public static Workload Function(string name, ISmoothFunction function, double lambda) =>
        new(name, Repeatable, options => RunReport.Of(L1Solver.Minimize(function, lambda, options)));

    /// <summary>A fit at a share of lambdaMax.</summary>
    public static Workload Fit(string name, Design design, Loss loss, double ratio) =>
        CrossValidation(name, design, loss).With(options => options with { LambdaRatio = ratio });

    /// <summary>A fit with no lambda given, which the library then chooses by cross-validation.</summary>
    public static Workload CrossValidation(string name, Design design, Loss loss)
    {
        var data = new Lazy<Sample>(() => Draw(design, loss));
        RunReport Job(FitOptions options) => RunReport.Of(Lasso.Fit(data.Value.X, data.Value.Y, options));
        return new(name, Repeatable with { Loss = loss }, Job);
    }

    public static Workload Path(string name, Design design, Loss loss)
    {
        var data = new Lazy<Sample>(() => Draw(design, loss));
        RunReport Job(FitOptions options) => RunReport.OfPath(Lasso.Path(data.Value.X, data.Value.Y, options));
        return new(name, Repeatable with { Loss = loss }, Job);
    }

    public Workload With(Func<FitOptions, FitOptions> change) => this with { Options = change(Options) };

    /// <summary>For Cox's loss: every fourth row of the design is censored.</summary>
    public Workload Censored(Design design)
    {
        double[] events = [.. Enumerable.Range(0, design.Rows).Select(row => row % 4 == 0 ? 0.0 : 1)];
        return With(options => options with { Events = events });
    }

    public RunReport Run() => Job(Options);

    /// <summary>Runs it for its time, which would mean nothing if it stopped short.</summary>
    public void Finish()
    {
        SolveStatus status = Run().Status;
        if (status != SolveStatus.Converged)
            throw new InvalidOperationException($"'{Name}' did not converge: {status}.");
    }

    private static Sample Draw(Design design, Loss loss)
    {
        var random = new Synthetic(seed: 1);
        MatrixOperator x = design.Draw(random);
        int nonzeros = Math.Min(x.Rows, x.Columns) / SidePerNonzero;
        return new(x, random.Target(x, nonzeros, loss));
    }

    private sealed record Sample(MatrixOperator X, double[] Y);
}
