namespace L1Native.Bench.Studies;

/// <summary>How far default fits land from the true coefficients once a fifth of the targets are gross errors.</summary>
public static class Robustness
{
    /// <summary>The most that Student's t's error may be, as a multiple of the error of a lasso on the clean data.</summary>
    public const double Target = 1.5;

    public static int Print(bool quick)
    {
        var table = new Table("Rows x columns | Outliers | Lasso on clean data: error | Student's t | Huber | Lasso");
        bool met = true;
        foreach ((int rows, int columns) in quick ? [(500, 50)] : new[] { (500, 50), (200, 100), (200, 500) })
        {
            foreach (bool oneSided in (bool[])[false, true])
            {
                (double clean, double student, double huber, double lasso) = MeanErrors(
                    rows,
                    columns,
                    oneSided,
                    quick ? 3 : 20
                );
                table.Row(
                    $"{rows} x {columns}",
                    oneSided ? "all upward" : "either sign",
                    clean,
                    $"{student / clean:F2}x",
                    $"{huber / clean:F2}x",
                    $"{lasso / clean:F2}x"
                );
                met &= student <= Target * clean;
            }
        }

        Console.WriteLine(
            $"\nStudent's t {(met ? "is" : "is not")} within {Target} times the clean error in every row."
        );
        return met ? 0 : 1;
    }

    /// <summary>Ten columns matter, the noise has deviation 1, and outliers are off by 10 to 100. Cross-validation chooses every lambda.</summary>
    public static (double Clean, double Student, double Huber, double Lasso) MeanErrors(
        int rows,
        int columns,
        bool oneSided,
        int seeds
    )
    {
        double[] sums = new double[4];
        for (int seed = 1; seed <= seeds; seed++)
        {
            var data = new Synthetic(seed);
            DenseOperator x = data.Dense(rows, columns);
            double[] truth = data.Signal(columns, 10),
                clean = data.Measure(x, truth, 1),
                dirty = [.. clean];
            for (int i = 0; i < rows / 5; i++)
                dirty[i] += (oneSided ? 1 : 2 * data.Random.Next(2) - 1) * (10 + 90 * data.Random.NextDouble());
            double Error(double[] y, Loss loss) =>
                Tensor.Distance(Lasso.Fit(x, y, Workload.Repeatable with { Loss = loss }).Model.Coefficients, truth);
            Tensor.Add<double>(
                sums,
                [
                    Error(clean, Loss.Squared),
                    Error(dirty, Loss.StudentT()),
                    Error(dirty, Loss.Huber()),
                    Error(dirty, Loss.Squared),
                ],
                sums
            );
        }

        return (sums[0] / seeds, sums[1] / seeds, sums[2] / seeds, sums[3] / seeds);
    }
}
