using L1Native.Tests.Objectives;
using L1Native.Tests.Operators;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

/// <summary>Regression data, and the statistician's objective written out apart from the library.</summary>
internal sealed record Table(Matrix<double> X, double[] Y)
{
    public MatrixOperator Dense => Matrices.Store(X, Layout.Dense, StorageOrder.ColumnMajor);

    public static Table Diabetes { get; } = FromCsv("diabetes.csv");

    /// <summary>Half-empty columns of mixed scales, each correlated with the one before. The first three carry the signal.</summary>
    public static Table Random(Loss loss, int rows, int columns, int seed, double correlation = 0.5)
    {
        var random = new Random(seed);
        Matrix<double> x = Matrix<double>.Build.Dense(rows, columns, (_, _) =>
            random.NextDouble() < 0.5 ? Normal.Sample(random, 0.5, 1) : 0
        );
        for (int j = 1; j < columns; j += 2)
            x.SetColumn(j, correlation * x.Column(j - 1) + (1 - correlation) * x.Column(j));
        double Target(Vector<double> row) =>
            (row[0] - 1.5 * row[1 % columns] + 0.7 * row[2 % columns]) switch
            {
                var z when loss == Loss.Logistic => random.NextDouble() < 1 / (1 + Math.Exp(-2 * z)) ? 1 : 0,
                var z when loss == Loss.Poisson => Poisson.Sample(random, Math.Exp(1 + z / 2)),
                var z => 10
                    + z
                    + Normal.Sample(random, 0, 0.3)
                    + (loss.IsRobust && random.NextDouble() < 0.15 ? 30 : 0),
            };
        return new(
            x.MapIndexed((_, j, entry) => entry * Math.Pow(10, j % 3 - 1)),
            [.. x.EnumerateRows().Select(Target)]
        );
    }

    public FitResult Fit(FitOptions options) => Lasso.Fit(Dense, Y, options);

    /// <summary>A model's objective, and its largest violation of the optimality conditions for each unit of a column's size.</summary>
    public (double Objective, double Violation) Judge(RegressionModel model, FitOptions options)
    {
        Vector<double> v = options.Weights.IsEmpty
            ? Vector<double>.Build.Dense(Y.Length, 1)
            : Vector<double>.Build.Dense(options.Weights.ToArray());
        v /= v.Sum();
        Vector<double> w = Vector<double>.Build.Dense(model.Coefficients.ToArray());
        Vector<double> z = (X * w + model.Intercept).MapIndexed(
            (i, at) => at + (options.Offsets.IsEmpty ? 0 : options.Offsets.Span[i]),
            Zeros.Include
        );
        Vector<double> slopes = z.MapIndexed((i, at) => v[i] * Formulas.Slope(model.Loss, at, Y[i]), Zeros.Include);
        double objective = z.Select((at, i) => v[i] * Formulas.Value(model.Loss, at, Y[i])).Sum(),
            violation = options.Intercept ? Math.Abs(slopes.Sum()) : 0;
        for (int j = 0; j < X.ColumnCount; j++)
        {
            Vector<double> column = X.Column(j);
            double deviation = Math.Sqrt(v * (column - v * column).PointwisePower(2)),
                s = options.Standardize && deviation > 1e-12 ? deviation : 1,
                a = options.L1Ratio;
            double weight = model.Lambda * (options.PenaltyFactors.IsEmpty ? 1 : options.PenaltyFactors.Span[j]),
                size = Math.Sqrt(v * column.PointwisePower(2));
            if (double.IsInfinity(weight) || size == 0)
                Assert.Equal(0, w[j]);
            else
            {
                objective += weight * (a * Math.Abs(s * w[j]) + (1 - a) / 2 * Math.Pow(s * w[j], 2));
                violation = Math.Max(
                    violation,
                    Formulas.Violation(w[j], column * slopes + weight * (1 - a) * s * s * w[j], weight * a * s) / size
                );
            }
        }

        return (objective, violation);
    }

    private static Table FromCsv(string name)
    {
        double[][] rows =
        [
            .. File.ReadLines(Path.Combine(AppContext.BaseDirectory, name))
                .Skip(1)
                .Select(line =>
                    Array.ConvertAll(line.Split(','), cell =>
                        double.Parse(cell, System.Globalization.CultureInfo.InvariantCulture)
                    )
                ),
        ];
        return new(
            Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row[..^1])),
            [.. rows.Select(row => row[^1])]
        );
    }
}
