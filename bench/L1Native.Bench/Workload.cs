namespace L1Native.Bench;

/// <summary>What one run of a workload did. For a path, the objective is the sum over its points.</summary>
public readonly record struct RunReport(SolveStatus Status, double Objective, WorkCounts Work)
{
    public static RunReport Of(SolveReport report) => new(report.Status, report.Objective, report.Work);
}

/// <summary>A named job on fixed data. The data is made on first use, and kept for later runs.</summary>
public sealed record Workload(string Name, FitOptions Options, Func<FitOptions, RunReport> Job)
{
    /// <summary>One thread and our own kernels, so that the work does not depend on what the machine has.</summary>
    public static FitOptions Repeatable { get; } = new() { Threads = 1, Backend = Backend.Managed };

    public static Workload Solve(string name, Func<Problem> make, Method method = Method.Auto)
    {
        var problem = new Lazy<Problem>(make);
        return new(name, Repeatable with { Method = method }, options =>
            RunReport.Of(L1Solver.Minimize(problem.Value, options))
        );
    }

    /// <summary>A fit at a share of lambdaMax or, with no ratio, by cross-validation.</summary>
    public static Workload Fit(string name, Func<Synthetic, MatrixOperator> make, Loss loss, double? ratio)
    {
        Lazy<(MatrixOperator X, double[] Y)> data = Data(make, loss);
        return new(name, Repeatable with { Loss = loss, LambdaRatio = ratio }, options =>
            RunReport.Of(Lasso.Fit(data.Value.X, data.Value.Y, options))
        );
    }

    public static Workload Path(string name, Func<Synthetic, MatrixOperator> make, Loss loss)
    {
        Lazy<(MatrixOperator X, double[] Y)> data = Data(make, loss);
        return new(name, Repeatable with { Loss = loss }, options =>
        {
            PathResult path = Lasso.Path(data.Value.X, data.Value.Y, options);
            return new(path.Status, path.Points.Sum(point => point.Objective), path.Work);
        });
    }

    public static Workload Function(
        string name,
        ISmoothFunction function,
        double lambda,
        Method method = Method.Auto
    ) =>
        new(name, Repeatable with { Method = method }, options =>
            RunReport.Of(L1Solver.Minimize(function, lambda, options))
        );

    public Workload With(Func<FitOptions, FitOptions> change) => this with { Options = change(Options) };

    public RunReport Run() => Job(Options);

    /// <summary>Runs it for its time, which would mean nothing if it stopped short.</summary>
    public void Finish()
    {
        SolveStatus status = Run().Status;
        if (status != SolveStatus.Converged)
            throw new InvalidOperationException($"'{Name}' did not converge: {status}.");
    }

    private static Lazy<(MatrixOperator, double[])> Data(Func<Synthetic, MatrixOperator> make, Loss loss) =>
        new(() =>
        {
            var random = new Synthetic(1);
            MatrixOperator x = make(random);
            return (x, random.Target(x, Math.Min(x.Rows, x.Columns) / 10, loss));
        });
}
