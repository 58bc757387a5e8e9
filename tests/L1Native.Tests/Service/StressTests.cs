using System.Globalization;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Service;

/// <summary>
/// Hard random problems, each with a budget of steps and a check of its answer by the tests' own formulas.
/// L1NATIVE_STRESS_CASES sets how many each loss gets.
/// </summary>
public class StressTests
{
    private const int MostIterations = 1000;

    private static readonly int Cases = int.Parse(
        Environment.GetEnvironmentVariable("L1NATIVE_STRESS_CASES") ?? "60",
        CultureInfo.InvariantCulture
    );

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    [InlineData("poisson")]
    [InlineData("huber")]
    [InlineData("student-t")]
    public void HardProblemsAreSolvedWithinABudget(string loss)
    {
        List<string> faults = [];
        for (int seed = 0; seed < Cases; seed++)
        {
            var random = new Random(seed);
            Matrix<double> x = DrawFeatures(random, kind: seed % 4);
            var table = new Table(x, DrawTarget(random, x, loss));
            FitOptions options = DrawOptions(random, loss);
            MatrixOperator stored = Matrices.Store(
                x,
                Pick(random, Layout.Dense, Layout.Blocks, Layout.Sparse),
                Pick(random, StorageOrder.ColumnMajor, StorageOrder.RowMajor)
            );

            FitResult fit = Lasso.Fit(stored, table.Y, options);

            (double objective, double violation) = table.Judge(fit.Model, options);

            // Once the violation is mere rounding, no step can narrow the gap any further.
            bool isProved = !(fit.DualityGap > 1.001e-6 * Math.Abs(objective)) || violation <= 1e-12;
            bool isSound =
                Math.Abs(fit.Objective - objective) <= 1e-7 * Math.Abs(objective) && violation <= 1e-4 && isProved;
            if (fit.Status != SolveStatus.Converged || !isSound)
                faults.Add(
                    $"Seed {seed}: {fit.Status} after {fit.Iterations} steps, violation {violation:G2}, gap {fit.DualityGap:G2} of {objective:G9}"
                );
        }

        Assert.True(faults.Count == 0, string.Join('\n', faults));
    }

    private static T Pick<T>(Random random, params T[] choices) => choices[random.Next(choices.Length)];

    /// <summary>Nearly equal columns, smooth spectra, columns of very different sizes, or mostly zeros.</summary>
    private static Matrix<double> DrawFeatures(Random random, int kind)
    {
        (int rows, int columns) = Pick(random, (60, 400), (40, 40), (200, 30), (25, 120));
        Matrix<double> x = Matrix<double>.Build.Random(rows, columns, new Normal(0, 1, random));
        double distance = Pick(random, 1e-2, 1e-4, 1e-6);
        for (int j = 2; j < columns; j++)
        {
            Vector<double> fresh = x.Column(j);
            x.SetColumn(
                j,
                kind switch
                {
                    0 => j % 2 == 0 ? fresh : x.Column(j - 1) + distance * fresh,
                    1 => 2 * x.Column(j - 1) - x.Column(j - 2) + fresh,
                    2 => Math.Pow(10, random.Next(-6, 7)) * (fresh + random.Next(3) * 50),
                    _ => fresh.Map(entry => entry > 1.3 ? entry : 0),
                }
            );
        }

        return x;
    }

    private static double[] DrawTarget(Random random, Matrix<double> x, string loss)
    {
        Vector<double> signal = Vector<double>.Build.Dense(x.RowCount);
        for (int k = 0; k < 5; k++)
            signal += Normal.Sample(random, 0, 1) * Standardised(x.Column(random.Next(x.ColumnCount)));

        double noise = Pick(random, 1e-3, 0.3);
        return
        [
            .. Standardised(signal)
                .Select(z =>
                    loss switch
                    {
                        "logistic" => random.NextDouble() < 1 / (1 + Math.Exp(-3 * z)) ? 1 : 0,
                        "poisson" => Poisson.Sample(random, Math.Exp(z)),
                        _ => z + noise * StudentT.Sample(random, 0, 1, 2),
                    }
                ),
        ];
    }

    private static Vector<double> Standardised(Vector<double> column)
    {
        Vector<double> centred = column - column.Average();
        return centred * Math.Sqrt(column.Count) / Math.Max(centred.L2Norm(), double.Epsilon);
    }

    private static FitOptions DrawOptions(Random random, string loss) =>
        new()
        {
            Loss = Loss.FromName(loss, loss is "huber" or "student-t" ? Pick(random, 0.01, 0.1, 1) : null),
            LambdaRatio = Pick(random, 0.1, 1e-2, 1e-4),
            L1Ratio = Pick(random, 1, 1, 0.5, 0.01),
            Intercept = random.Next(4) > 0,
            Starts = 1,
            Threads = 1,
            MaxIterations = MostIterations,
        };
}
