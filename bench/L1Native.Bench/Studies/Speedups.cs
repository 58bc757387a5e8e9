namespace L1Native.Bench.Studies;

/// <summary>Pairs of whole solves, timed in turn.</summary>
public static class Speedups
{
    public static void Methods(bool quick)
    {
        int variables = quick ? 1000 : 10_000;
        Workload[] workloads =
        [
            .. from columns in quick ? [256] : (int[])[256, 512, 1024]
            from decibels in (int[])[20, 40]
            select Workload.Solve($"paper's, {columns} columns, {decibels} dB", () =>
                Problem.Generate(columns, columns / 40, decibels, seed: 1)
            ),
            Workload.Function($"{variables:N0} double wells", new DoubleWells(variables), DoubleWells.Lambda),
        ];
        var table = new Table("Problem | Auto, ms | PGN2CM, ms | Speed-up | Auto's objective | PGN2CM's objective");
        foreach (Workload auto in workloads)
        {
            RunReport slow = default;
            Workload paper = auto.With(options => options with { Method = Method.Pgn2cm });
            double fast = Timing.Fastest(3, 0.2, auto.Finish)[0],
                seconds = Timing.Fastest(1, 0.5, () => slow = paper.Run())[0];
            table.Row(
                auto.Name,
                1e3 * fast,
                1e3 * seconds,
                seconds / fast,
                $"{auto.Run().Objective:G7}",
                slow.Status == SolveStatus.Converged ? $"{slow.Objective:G7}" : $"{slow.Objective:G7} ({slow.Status})"
            );
        }
    }

    public static void Threads(bool quick)
    {
        int unit = quick ? 1 : 5;
        Workload[] workloads =
        [
            Workload.Fit(
                $"lasso, 1,000 x {4000 * unit:N0}",
                random => random.Dense(1000, 4000 * unit),
                Loss.Squared,
                0.02
            ),
            Workload.Fit(
                $"lasso, {10_000 * unit:N0} x 500",
                random => random.Dense(10_000 * unit, 500),
                Loss.Squared,
                0.001
            ),
            Workload.Fit(
                $"logistic, {2000 * unit:N0} x 1,000",
                random => random.Dense(2000 * unit, 1000),
                Loss.Logistic,
                0.02
            ),
            Workload.Fit(
                $"logistic, sparse {10_000 * unit:N0} square",
                random => random.Sparse(10_000 * unit, 10_000 * unit, 30),
                Loss.Logistic,
                0.2
            ),
            Workloads.Transform($"Student's t, DCT of {(quick ? 16_384 : 262_144):N0}", quick ? 16_384 : 262_144, 20),
        ];
        var table = new Table("Problem | One thread, ms | Two threads, ms | Speed-up");
        foreach (Workload workload in workloads)
        {
            double[] times = Timing.Fastest(
                2,
                quick ? 0 : 1.5,
                workload.Finish,
                workload.With(options => options with { Threads = 2 }).Finish
            );
            table.Row(workload.Name, 1e3 * times[0], 1e3 * times[1], times[0] / times[1]);
        }
    }

    public static void Folds(bool quick)
    {
        int unit = quick ? 1 : 4;
        var table = new Table("Problem | Path, ms | Ten folds on one thread, in paths | On two threads, in paths");

        void Measure(string name, Func<Synthetic, MatrixOperator> make, Loss loss)
        {
            Workload folds = Workload.Fit(name, make, loss, null);
            double[] times = Timing.Fastest(
                2,
                quick ? 0 : 1.5,
                Workload.Path(name, make, loss).Finish,
                folds.Finish,
                folds.With(options => options with { Threads = 2 }).Finish
            );
            table.Row(name, 1e3 * times[0], times[1] / times[0], times[2] / times[0]);
        }

        Measure(
            $"lasso, {100 * unit} x {1000 * unit:N0}",
            random => random.Dense(100 * unit, 1000 * unit),
            Loss.Squared
        );
        Measure($"lasso, {5000 * unit:N0} x 200", random => random.Dense(5000 * unit, 200), Loss.Squared);
        Measure($"logistic, {1000 * unit:N0} x 200", random => random.Dense(1000 * unit, 200), Loss.Logistic);
        Measure(
            $"logistic, sparse {500 * unit:N0} x {1000 * unit:N0}",
            random => random.Sparse(500 * unit, 1000 * unit, 20),
            Loss.Logistic
        );
    }
}
