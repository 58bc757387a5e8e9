using System.Globalization;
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

    /// <summary>
    /// Half-empty columns of mixed scales, each correlated with the one before. The first three carry the signal.
    /// </summary>
    public static Table Random(Loss loss, int rows, int columns, int seed, double correlation = 0.5)
    {
        var random = new Random(seed);
        Matrix<double> x = Matrix<double>.Build.Dense(rows, columns, (_, _) =>
            random.NextDouble() < 0.5 ? Normal.Sample(random, 0.5, 1) : 0
        );
        for (int j = 1; j < columns; j += 2)
            x.SetColumn(j, correlation * x.Column(j - 1) + (1 - correlation) * x.Column(j));

        double[] y = [.. x.EnumerateRows().Select(row => DrawTarget(loss, Signal(row), random))];
        return new Table(x.MapIndexed((_, j, entry) => entry * Math.Pow(10, j % 3 - 1)), y);
    }

    public FitResult Fit(FitOptions options) => Lasso.Fit(Dense, Y, options);

    /// <summary>
    /// A model's objective, and its largest violation of the optimality conditions for each unit of a column's size.
    /// </summary>
    public (double Objective, double Violation) Judge(RegressionModel model, FitOptions options)
    {
        Vector<double> weights = RowWeights(options);
        Vector<double> z = Predictions(model, options);
        var slopes = Vector<double>.Build.Dense(Y.Length, i => weights[i] * Formulas.Slope(model.Loss, z[i], Y[i]));
        double objective = z.Select((at, i) => weights[i] * Formulas.Value(model.Loss, at, Y[i])).Sum();
        double violation = options.Intercept ? Math.Abs(slopes.Sum()) : 0;

        for (int j = 0; j < X.ColumnCount; j++)
        {
            Vector<double> column = X.Column(j);
            double w = model.Coefficients[j];
            double penalty = model.Lambda * (options.PenaltyFactors.IsEmpty ? 1 : options.PenaltyFactors.Span[j]);
            double size = Math.Sqrt(weights * column.PointwisePower(2));
            if (double.IsInfinity(penalty) || size == 0)
            {
                Assert.Equal(0, w);
                continue;
            }

            // The letters are those of the formula in FitOptions.
            double deviation = Math.Sqrt(weights * (column - weights * column).PointwisePower(2));
            double s = options.Standardize && deviation > 1e-12 ? deviation : 1;
            double a = options.L1Ratio;
            objective += penalty * (a * Math.Abs(s * w) + (1 - a) / 2 * Math.Pow(s * w, 2));
            double gradient = column * slopes + penalty * (1 - a) * s * s * w;
            violation = Math.Max(violation, Formulas.Violation(w, gradient, penalty * a * s) / size);
        }

        return (objective, violation);
    }

    public Vector<double> RowWeights(FitOptions options)
    {
        Vector<double> weights = options.Weights.IsEmpty
            ? Vector<double>.Build.Dense(Y.Length, 1)
            : Vector<double>.Build.Dense(options.Weights.ToArray());
        return weights / weights.Sum();
    }

    public Vector<double> Predictions(RegressionModel model, FitOptions options)
    {
        Vector<double> z = X * Vector<double>.Build.Dense(model.Coefficients.ToArray()) + model.Intercept;
        return options.Offsets.IsEmpty ? z : z + Vector<double>.Build.Dense(options.Offsets.ToArray());
    }

    private static double Signal(Vector<double> row) => row[0] - 1.5 * row[1 % row.Count] + 0.7 * row[2 % row.Count];

    private static double DrawTarget(Loss loss, double signal, Random random)
    {
        if (loss == Loss.Logistic)
            return random.NextDouble() < 1 / (1 + Math.Exp(-2 * signal)) ? 1 : 0;
        if (loss == Loss.Poisson)
            return Poisson.Sample(random, Math.Exp(1 + signal / 2));

        if (loss.Name == "negative-binomial")
            return Poisson.Sample(random, Gamma.Sample(random, shape: 2, rate: 2 / Math.Exp(1 + signal / 2)));
        if (loss == Loss.Gamma)
            return Gamma.Sample(random, shape: 2, rate: 2 / Math.Exp(5 + signal / 2));
        if (loss.Name == "tweedie")
            return Poisson.Sample(random, Math.Exp(signal / 2)) * Gamma.Sample(random, shape: 2, rate: 0.01);

        double clean = 10 + signal + Normal.Sample(random, 0, 0.3);
        bool isOutlier = loss.IsRobust && random.NextDouble() < 0.15;
        return isOutlier ? clean + 30 : clean;
    }

    private static Table FromCsv(string name)
    {
        IEnumerable<string> lines = File.ReadLines(Path.Combine(AppContext.BaseDirectory, name));
        double[][] rows = [.. lines.Skip(1).Select(ParseRow)];
        var x = Matrix<double>.Build.DenseOfRowArrays(rows.Select(row => row[..^1]));
        return new Table(x, [.. rows.Select(row => row[^1])]);
    }

    private static double[] ParseRow(string line) =>
        Array.ConvertAll(line.Split(','), cell => double.Parse(cell, CultureInfo.InvariantCulture));
}
