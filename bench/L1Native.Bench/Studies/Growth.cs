namespace L1Native.Bench.Studies;

/// <summary>Where a solve's time goes, and how its time and memory grow with ten times the data.</summary>
public static class Growth
{
    private const int Factor = 10;

    public static void Print(Effort effort)
    {
        var table = Table.Saved(
            "growth",
            effort,
            "Problem | Rows x columns | Passes | ms | Outside passes, % | Allocated, MB"
                + " | Growth of time | Growth of time for each pass | Growth of memory"
        );
        int scale = effort.Pick(quick: 1, full: 10);
        Compare(table, "lasso, wide", WideLasso, size: 500 * scale);
        Compare(table, "lasso, tall", TallLasso, size: 1000 * scale);
        Compare(table, "logistic, sparse", SparseLogistic, size: 2000 * scale);
        Compare(table, "Student's t, DCT", Transform, size: 2500 * scale);
    }

    private static Subject WideLasso(int columns) =>
        Regression(Design.Dense(rows: 1000, columns), Loss.Squared, ratio: 0.05);

    private static Subject TallLasso(int rows) =>
        Regression(Design.Dense(rows, columns: 500), Loss.Squared, ratio: 0.05);

    private static Subject SparseLogistic(int side) =>
        Regression(Design.Sparse(side, side, perColumn: 30), Loss.Logistic, ratio: 0.2);

    private static Subject Transform(int columns) =>
        new(Workloads.EighthOfDct(columns), Workloads.Transform("transform", columns, decibels: 20));

    private static Subject Regression(Design design, Loss loss, double ratio)
    {
        MatrixOperator x = design.Draw(new Synthetic(seed: 2));
        return new(x, Workload.Fit(loss.Name, Design.Of(x), loss, ratio));
    }

    private static void Compare(Table table, string name, Func<int, Subject> make, int size)
    {
        Cost small = Measure(make(size));
        table.Row([name, .. small.Cells, "", "", ""]);

        Cost large = Measure(make(Factor * size));
        var timeGrowth = new Multiple(large.Seconds / small.Seconds);
        var passGrowth = new Multiple(large.SecondsPerPass / small.SecondsPerPass);
        var memoryGrowth = new Multiple(large.Bytes / small.Bytes);
        table.Row([name, .. large.Cells, timeGrowth, passGrowth, memoryGrowth]);
    }

    private static Cost Measure(Subject subject)
    {
        (ILinearOperator a, Workload workload) = subject;
        long passes = workload.Run().Work.Passes;
        long bytes = ColdBytes(workload);
        double seconds = Timing.Fastest(rounds: 1, budget: 1, workload.Finish);
        double outsidePasses = Math.Max(0, 1 - passes * PassSeconds(a) / seconds);
        return new($"{a.Rows:N0} x {a.Columns:N0}", passes, seconds, outsidePasses, bytes);
    }

    /// <summary>
    /// A solve reads a stored matrix whole to find a gradient. It applies a transform as often in one direction as in
    /// the other.
    /// </summary>
    private static double PassSeconds(ILinearOperator a)
    {
        double[] y = new Synthetic(seed: 1).Gaussian(a.Rows);
        double[] x = new double[a.Columns];
        double[] image = new double[a.Rows];
        Action[] products = [() => a.ApplyAdjoint(y, x), () => a.Apply(x, image)];
        double[] times = Timing.FastestOfEach(rounds: 3, budget: 0.2, products);
        return a is MatrixOperator ? times[0] : times.Average();
    }

    /// <summary>A new thread has empty pools, so this bounds the memory that a solve needs beyond its data.</summary>
    private static long ColdBytes(Workload workload) =>
        Task.Factory.StartNew(() => Timing.Allocated(workload.Finish), TaskCreationOptions.LongRunning).Result;

    private sealed record Subject(ILinearOperator Operator, Workload Workload);

    private sealed record Cost(string Shape, long Passes, double Seconds, double OutsidePasses, double Bytes)
    {
        public double SecondsPerPass => Seconds / Passes;

        public object[] Cells =>
            [Shape, Passes, Units.Milliseconds(Seconds), new Percent(OutsidePasses), Bytes / Units.Megabyte];
    }
}
