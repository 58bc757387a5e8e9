namespace L1Native.Bench.Studies;

/// <summary>Where a solve's time goes, and how its time and memory grow with ten times the data.</summary>
public static class Growth
{
    public static void Print(bool quick)
    {
        int unit = quick ? 1 : 10;
        var table = new Table(
            "Problem | Rows x columns | Passes | ms | Outside passes | Allocated, MB | Growth of time | Growth of memory"
        );
        Compare(table, "lasso, wide", size =>
            Regression(random => random.Dense(1000, 500 * unit * size), Loss.Squared, 0.05)
        );
        Compare(table, "lasso, tall", size =>
            Regression(random => random.Dense(1000 * unit * size, 500), Loss.Squared, 0.05)
        );
        Compare(table, "logistic, sparse", size =>
            Regression(random => random.Sparse(2000 * unit * size, 2000 * unit * size, 30), Loss.Logistic, 0.2)
        );
        Compare(table, "Student's t, DCT", size =>
            (
                Problem.Generate(2500 * unit * size, 0, 0, seed: 1).Operator,
                Workloads.Transform("transform", 2500 * unit * size, 20)
            )
        );
    }

    private static (ILinearOperator, Workload) Regression(Func<Synthetic, MatrixOperator> make, Loss loss, double ratio)
    {
        MatrixOperator x = make(new(2));
        return (x, Workload.Fit(loss.Name, _ => x, loss, ratio));
    }

    private static void Compare(Table table, string name, Func<int, (ILinearOperator A, Workload Workload)> make)
    {
        (double Seconds, double Bytes)? small = null;
        foreach (int size in (int[])[1, 10])
        {
            (ILinearOperator a, Workload workload) = make(size);
            long passes = workload.Run().Work.Passes;
            (double bytes, double seconds) = (ColdBytes(workload), Timing.Fastest(1, 1, workload.Finish)[0]);
            table.Row(
                name,
                $"{a.Rows:N0} x {a.Columns:N0}",
                passes,
                1e3 * seconds,
                $"{Math.Max(0, 1 - passes * PassSeconds(a) / seconds):0%}",
                bytes / 1e6,
                small is null ? "" : $"{seconds / small.Value.Seconds:F1}x",
                small is null ? "" : $"{bytes / small.Value.Bytes:F1}x"
            );
            small = (seconds, bytes);
        }
    }

    /// <summary>A solve reads a stored matrix whole to find a gradient. It applies a transform as often in one direction as in the other.</summary>
    private static double PassSeconds(ILinearOperator a)
    {
        double[] y = new Synthetic(1).Gaussian(a.Rows),
            x = new double[a.Columns],
            image = new double[a.Rows];
        double[] times = Timing.Fastest(3, 0.2, () => a.ApplyAdjoint(y, x), () => a.Apply(x, image));
        return a is MatrixOperator ? times[0] : times.Average();
    }

    /// <summary>A new thread has empty pools, so this bounds the memory that a solve needs beyond its data.</summary>
    private static long ColdBytes(Workload workload) =>
        Task.Factory.StartNew(() => Timing.Allocated(workload.Finish), TaskCreationOptions.LongRunning).Result;
}
