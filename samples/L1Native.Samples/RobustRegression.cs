using L1Native;

namespace Samples;

/// <summary>
/// A fifth of the targets are grossly wrong. The squared loss follows them, and Student's t finds and ignores them.
/// </summary>
internal static class RobustRegression
{
    private const int Rows = 200;

    /// <summary>Only the first three of the thirty columns matter.</summary>
    private static readonly double[] Truth = [3, -2, 1.5, .. new double[27]];

    public static void Run()
    {
        var random = new Random(1);
        double[][] rows = [.. Enumerable.Range(0, Rows).Select(_ => RandomRow(random))];
        double[] y = [.. rows.Select(row => NoisyTarget(row, random))];

        int[] spoilt = [.. Enumerable.Range(0, Rows).Where(row => row % 5 == 0)];
        foreach (int row in spoilt)
            y[row] += 20 + 30 * random.NextDouble();

        FitResult robust = Lasso.Fit(rows, y, new() { Loss = Loss.StudentT() });
        Console.WriteLine($"nu = {robust.Model.Loss.Parameter:G3}, and {robust.Outliers.Count} rows are outliers");

        FitResult plain = Lasso.Fit(rows, y);
        double robustError = Check.Distance(robust.Model.Coefficients, Truth);
        double plainError = Check.Distance(plain.Model.Coefficients, Truth);
        Check.That(
            robustError < 0.1 && plainError > 1,
            $"the worst coefficient is off by {robustError:F3}, against {plainError:F3} with the squared loss"
        );
        Check.That(robust.Outliers.SequenceEqual(spoilt), "the outliers are exactly the rows that were spoilt");
    }

    private static double[] RandomRow(Random random) => [.. Truth.Select(_ => 2 * random.NextDouble() - 1)];

    private static double NoisyTarget(double[] row, Random random)
    {
        double exact = row.Zip(Truth, (entry, coefficient) => entry * coefficient).Sum();
        double noise = 0.2 * (random.NextDouble() - 0.5);
        return exact + noise;
    }
}
