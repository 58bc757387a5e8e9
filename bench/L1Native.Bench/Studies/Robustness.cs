namespace L1Native.Bench.Studies;

/// <summary>
/// Distances to the true coefficients: of a lasso on the clean data, and of three losses with outliers.
/// </summary>
public readonly record struct FitErrors(double Clean, double Student, double Huber, double Lasso);

public enum Outliers
{
    EitherSign,
    AllUpward,
}

/// <summary>
/// How far default fits land from the true coefficients once a fifth of the targets are gross errors.
/// </summary>
public static class Robustness
{
    /// <summary>The most that Student's t's error may be, as a multiple of a lasso's on the clean data.</summary>
    public const double Target = 1.5;

    private const int TrueNonzeros = 10;
    private const int RowsPerOutlier = 5;

    // The sizes of the outliers, in deviations of the noise.
    private const double SmallestOutlier = 10;
    private const double LargestOutlier = 100;

    private static readonly Design[] Designs =
    [
        Design.Dense(rows: 500, columns: 50),
        Design.Dense(rows: 200, columns: 100),
        Design.Dense(rows: 200, columns: 500),
    ];

    public static int Print(Effort effort)
    {
        string header = "Rows x columns | Outliers | Lasso on clean data: error | Student's t | Huber | Lasso";
        var table = Table.Saved("robust", effort, header);
        bool metTarget = true;
        foreach (Design design in effort.Pick(quick: Designs[..1], full: Designs))
        {
            foreach (Outliers outliers in Enum.GetValues<Outliers>())
            {
                FitErrors errors = MeanErrors(design, outliers, seeds: effort.Pick(quick: 3, full: 20));
                PrintRow(table, design, outliers, errors);
                metTarget &= errors.Student <= Target * errors.Clean;
            }
        }

        string verdict = metTarget ? "is" : "is not";
        Console.WriteLine($"\nStudent's t {verdict} within {Target} times the clean error in every row.");
        return metTarget ? ExitCode.Passed : ExitCode.Failed;
    }

    public static FitErrors MeanErrors(Design design, Outliers outliers, int seeds)
    {
        FitErrors[] runs = [.. Enumerable.Range(1, seeds).Select(seed => Errors(design, outliers, seed))];
        return new(
            runs.Average(run => run.Clean),
            runs.Average(run => run.Student),
            runs.Average(run => run.Huber),
            runs.Average(run => run.Lasso)
        );
    }

    private static FitErrors Errors(Design design, Outliers outliers, int seed)
    {
        var random = new Synthetic(seed);
        MatrixOperator x = design.Draw(random);
        double[] truth = random.Signal(x.Columns, TrueNonzeros);
        double[] clean = random.Measure(x, truth, noise: 1);
        double[] dirty = AddOutliers(clean, outliers, random);
        return new(
            Clean: Error(clean, Loss.Squared),
            Student: Error(dirty, Loss.StudentT()),
            Huber: Error(dirty, Loss.Huber()),
            Lasso: Error(dirty, Loss.Squared)
        );

        // No lambda is given, so cross-validation chooses it.
        double Error(double[] y, Loss loss) =>
            Tensor.Distance(Lasso.Fit(x, y, Workload.Repeatable with { Loss = loss }).Model.Coefficients, truth);
    }

    private static double[] AddOutliers(double[] clean, Outliers outliers, Synthetic random)
    {
        double[] dirty = [.. clean];
        for (int i = 0; i < dirty.Length / RowsPerOutlier; i++)
        {
            int sign = outliers == Outliers.AllUpward ? 1 : random.Sign();
            double size = SmallestOutlier + (LargestOutlier - SmallestOutlier) * random.Random.NextDouble();
            dirty[i] += sign * size;
        }

        return dirty;
    }

    private static void PrintRow(Table table, Design design, Outliers outliers, FitErrors errors) =>
        table.Row(
            design,
            outliers == Outliers.AllUpward ? "all upward" : "either sign",
            errors.Clean,
            new Multiple(errors.Student / errors.Clean),
            new Multiple(errors.Huber / errors.Clean),
            new Multiple(errors.Lasso / errors.Clean)
        );
}
