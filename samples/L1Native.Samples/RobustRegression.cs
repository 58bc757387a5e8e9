using L1Native;

namespace Samples;

/// <summary>A fifth of the targets are grossly wrong. The squared loss follows them, and Student's t finds and ignores them.</summary>
internal static class RobustRegression
{
    public static void Run()
    {
        var random = new Random(1);
        double[] truth = [3, -2, 1.5, .. new double[27]];
        double[][] rows =
        [
            .. Enumerable.Range(0, 200).Select(_ => truth.Select(_ => 2 * random.NextDouble() - 1).ToArray()),
        ];
        double[] y =
        [
            .. rows.Select(row =>
                row.Zip(truth, (entry, weight) => entry * weight).Sum() + 0.2 * (random.NextDouble() - 0.5)
            ),
        ];
        int[] spoilt = [.. Enumerable.Range(0, 40).Select(k => 5 * k)];
        foreach (int row in spoilt)
            y[row] += 20 + 30 * random.NextDouble();

        FitResult robust = Lasso.Fit(rows, y, new() { Loss = Loss.StudentT() });
        Console.WriteLine($"nu = {robust.Model.Loss.Parameter:G3}, and {robust.Outliers.Count} rows are outliers");

        double error = Check.Distance(robust.Model.Coefficients, truth),
            plainError = Check.Distance(Lasso.Fit(rows, y).Model.Coefficients, truth);
        Check.That(
            error < 0.1 && plainError > 1,
            $"the worst coefficient is off by {error:F3}, against {plainError:F3} with the squared loss"
        );
        Check.That(robust.Outliers.SequenceEqual(spoilt), "the outliers are exactly the rows that were spoilt");
    }
}
