namespace L1Native.Bench.Studies;

/// <summary>Pairs of whole solves, timed in turn.</summary>
public static class Speedups
{
    private static readonly int[] Decibels = [20, 40];

    /// <summary>The automatic solver against PGN2CM.</summary>
    public static void Methods(Effort effort)
    {
        string header = "Problem | Auto, ms | PGN2CM, ms | Speed-up | Auto's objective | PGN2CM's objective";
        var table = Table.Saved("methods", effort, header);
        foreach (Workload auto in MethodWorkloads(effort))
        {
            Workload paper = auto.With(options => options with { Method = Method.Pgn2cm });
            RunReport paperReport = default;
            double autoSeconds = Timing.Fastest(rounds: 3, budget: 0.2, auto.Finish);
            double paperSeconds = Timing.Fastest(rounds: 1, budget: 0.5, () => paperReport = paper.Run());
            table.Row(
                auto.Name,
                Units.Milliseconds(autoSeconds),
                Units.Milliseconds(paperSeconds),
                paperSeconds / autoSeconds,
                $"{auto.Run().Objective:G7}",
                paperReport.WithStatus($"{paperReport.Objective:G7}")
            );
        }
    }

    /// <summary>Two threads against one.</summary>
    public static void Threads(Effort effort)
    {
        var table = Table.Saved("threads", effort, "Problem | One thread, ms | Two threads, ms | Speed-up");
        foreach (Workload workload in ThreadWorkloads(effort))
        {
            double[] times = TimeInTurn(effort, workload, OnTwoThreads(workload));
            table.Row(workload.Name, Units.Milliseconds(times[0]), Units.Milliseconds(times[1]), times[0] / times[1]);
        }
    }

    /// <summary>Cross-validation against one path.</summary>
    public static void Folds(Effort effort)
    {
        int scale = effort.Pick(quick: 1, full: 4);
        Design wide = Design.Dense(rows: 100 * scale, columns: 1000 * scale);
        Design tall = Design.Dense(rows: 5000 * scale, columns: 200);
        Design classes = Design.Dense(rows: 1000 * scale, columns: 200);
        Design sparse = Design.Sparse(rows: 500 * scale, columns: 1000 * scale, perColumn: 20);

        string header = "Problem | Path, ms | Ten folds on one thread, in paths | On two threads, in paths";
        var table = Table.Saved("folds", effort, header);
        Compare($"lasso, {wide}", wide, Loss.Squared);
        Compare($"lasso, {tall}", tall, Loss.Squared);
        Compare($"logistic, {classes}", classes, Loss.Logistic);
        Compare($"logistic, sparse {sparse}", sparse, Loss.Logistic);

        void Compare(string name, Design design, Loss loss)
        {
            Workload folds = Workload.CrossValidation(name, design, loss);
            double[] times = TimeInTurn(effort, Workload.Path(name, design, loss), folds, OnTwoThreads(folds));
            double path = times[0];
            table.Row(name, Units.Milliseconds(path), times[1] / path, times[2] / path);
        }
    }

    private static IEnumerable<Workload> MethodWorkloads(Effort effort)
    {
        foreach (int columns in effort.Pick<int[]>(quick: [256], full: [256, 512, 1024]))
        {
            int nonzeros = columns / Workloads.ColumnsPerNonzero;
            foreach (int decibels in Decibels)
            {
                string name = $"paper's, {columns} columns, {decibels} dB";
                yield return Workload.Solve(name, () => Problem.Generate(columns, nonzeros, decibels, seed: 1));
            }
        }

        int wells = effort.Pick(quick: 1000, full: 10_000);
        yield return Workload.Function($"{wells:N0} double wells", new DoubleWells(wells), DoubleWells.Lambda);
    }

    /// <summary>
    /// Threads matter most in long solves, so each of these takes seconds. They come one at a time, so that each one's
    /// data can be freed before the next is made.
    /// </summary>
    private static IEnumerable<Workload> ThreadWorkloads(Effort effort)
    {
        int scale = effort.Pick(quick: 1, full: 20);
        Design wide = Design.Dense(rows: 200 * scale, columns: 2000 * scale);
        yield return Workload.Fit($"lasso, {wide}", wide, Loss.Squared, ratio: 0.01);

        Design tall = Design.Dense(rows: 5000 * scale, columns: 30 * scale, correlation: 0.95);
        yield return Workload.Fit($"lasso, {tall}", tall, Loss.Squared, ratio: 1e-4);

        Design classes = Design.Dense(rows: 2000 * scale, columns: 50 * scale, correlation: 0.9);
        yield return Workload.Fit($"logistic, {classes}", classes, Loss.Logistic, ratio: 0.002);

        Design sparse = Design.Sparse(rows: 12_000 * scale, columns: 12_000 * scale, perColumn: 30);
        yield return Workload.Fit($"logistic, sparse {sparse.Rows:N0} square", sparse, Loss.Logistic, ratio: 0.1);

        int length = effort.Pick(quick: 1 << 14, full: 1 << 18);
        yield return Workloads.Transform($"Student's t, DCT of {length:N0}", length, decibels: 20);
    }

    private static Workload OnTwoThreads(Workload workload) => workload.With(options => options with { Threads = 2 });

    private static double[] TimeInTurn(Effort effort, params Workload[] workloads)
    {
        Action[] runs = Array.ConvertAll<Workload, Action>(workloads, workload => workload.Finish);
        return Timing.FastestOfEach(rounds: 2, budget: effort.Pick(quick: 0, full: 1.5), runs);
    }
}
