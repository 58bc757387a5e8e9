using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Families;

/// <summary>
/// Multinomial or survival data, with both objectives written out term by term apart from the library.
/// </summary>
internal sealed record Cohort(Matrix<double> X, double[] Y, FitOptions Options)
{
    public MatrixOperator Dense => Matrices.Store(X, Layout.Dense, StorageOrder.ColumnMajor);

    private double[] Weights => Options.Weights.IsEmpty ? Array.ConvertAll(Y, _ => 1.0) : Options.Weights.ToArray();

    /// <summary>
    /// Takes multinomial, efron or breslow, the last two perhaps after "staggered ". Times are coarse, so that many
    /// are tied.
    /// </summary>
    public static Cohort Of(string family, int rows = 60, int columns = 6, int seed = 1)
    {
        if (family.Split(' ') is ["staggered", string ties])
            return Of(ties, rows, columns, seed).Staggered(seed);

        Table table = Table.Random(Loss.Squared, rows, columns, seed);
        var random = new Random(seed);
        double[] noisy = Array.ConvertAll(table.Y, y => y - 10 + 3 * random.NextDouble());
        double[] weights = Array.ConvertAll(noisy, _ => (double)random.Next(4));
        if (family == "multinomial")
        {
            double[] labels = Array.ConvertAll(noisy, y => 10 * Math.Clamp(Math.Floor(y), 0, 2) - 5);
            return new(table.X, labels, new FitOptions { Loss = Loss.Multinomial, Weights = weights });
        }

        var options = new FitOptions
        {
            Loss = Loss.Cox(Enum.Parse<Ties>(family, ignoreCase: true)),
            Weights = weights,
            Events = Array.ConvertAll(noisy, _ => random.NextDouble() < 0.7 ? 1.0 : 0),
            Offsets = Array.ConvertAll(noisy, _ => random.NextDouble()),
        };
        return new(table.X, Array.ConvertAll(noisy, y => Math.Max(0, Math.Round(2 * y))), options);
    }

    /// <summary>The same with late entries, which tie with some times, and with three strata.</summary>
    private Cohort Staggered(int seed)
    {
        var random = new Random(seed);
        return With(options =>
            options with
            {
                Entries = Array.ConvertAll(Y, time => time - 1 - random.Next(6)),
                Strata = Array.ConvertAll(Y, _ => 7 * random.Next(3) - 7),
            }
        );
    }

    public int StratumOf(int row) => Options.Strata.IsEmpty ? 0 : Options.Strata.Span[row];

    /// <summary>Whether a row is at risk at the time of another.</summary>
    public bool IsAtRisk(int row, int other) =>
        StratumOf(row) == StratumOf(other)
        && Y[row] >= Y[other]
        && (Options.Entries.IsEmpty || Options.Entries.Span[row] < Y[other]);

    public Cohort With(Func<FitOptions, FitOptions> change) => this with { Options = change(Options) };

    public FitResult Fit() => Lasso.Fit(Dense, Y, Options);

    public FitResult Fit(double lambdaRatio) => With(options => options with { LambdaRatio = lambdaRatio }).Fit();

    public double Objective(RegressionModel model) => Objective([.. model.Coefficients, .. model.Intercepts], model);

    /// <summary>
    /// The most that a small move in any one coefficient or intercept gains, for each unit of its effect.
    /// </summary>
    public double SteepestDescent(RegressionModel model)
    {
        const double Step = 1e-5;
        double[] point = [.. model.Coefficients, .. model.Intercepts];
        double value = Objective(point, model);
        double largestRatio = 0;
        for (int k = 0; k < point.Length; k++)
        {
            bool isIntercept = k >= model.Coefficients.Length;
            foreach (int sign in isIntercept && !Options.Intercept ? [] : new[] { -1, 1 })
            {
                double[] moved = [.. point];
                moved[k] += sign * Step / (isIntercept ? 1 : Deviation(k % X.ColumnCount));
                largestRatio = Math.Max(largestRatio, (value - Objective(moved, model)) / Step);
            }
        }

        return largestRatio;
    }

    /// <summary>The loss's weighted sum, at coefficients that are followed by the intercepts.</summary>
    public double TotalLoss(double[] point, RegressionModel like)
    {
        int classes = like.Intercepts.Length;
        Matrix<double> z = X * Matrix<double>.Build.Dense(X.ColumnCount, classes, point[..^classes]);
        z = z.MapIndexed(
            (i, k, sum) => sum + point[^(classes - k)] + (Options.Offsets.IsEmpty ? 0 : Options.Offsets.Span[i])
        );
        if (classes == 1)
            return PartialLikelihood(z.Column(0));

        double[] labels = like.Classes.ToArray();
        return Weights
            .Select(
                (weight, i) =>
                    weight == 0 ? 0 : weight * (Math.Log(z.Row(i).Sum(Math.Exp)) - z[i, Array.IndexOf(labels, Y[i])])
            )
            .Sum();
    }

    private double PartialLikelihood(Vector<double> z)
    {
        double[] weights = Weights;
        int[] rows = [.. Enumerable.Range(0, Y.Length).Where(i => weights[i] > 0)];
        double total = 0;
        foreach (var tied in rows.Where(i => Options.Events.Span[i] == 1).GroupBy(i => (Y[i], StratumOf(i))))
        {
            double atRisk = rows.Where(i => IsAtRisk(i, tied.First())).Sum(i => weights[i] * Math.Exp(z[i]));
            double leaving = Options.Loss.Ties == Ties.Efron ? tied.Sum(i => weights[i] * Math.Exp(z[i])) : 0;
            int count = tied.Count();
            double meanLog = Enumerable.Range(0, count).Average(gone => Math.Log(atRisk - leaving * gone / count));
            total += tied.Sum(i => weights[i] * (meanLog - z[i]));
        }

        return total;
    }

    private double Objective(double[] point, RegressionModel like) =>
        TotalLoss(point, like) / Weights.Sum()
        + point[..like.Coefficients.Length].Chunk(X.ColumnCount).Sum(own => Penalty(own, like.Lambda));

    private double Penalty(double[] coefficients, double lambda)
    {
        if (!Options.LowerBounds.IsEmpty && coefficients.Min() < Options.LowerBounds.Span[0])
            return double.PositiveInfinity;

        double level = lambda * Options.L1Ratio;
        double[] sizes =
        [
            .. coefficients.Select(
                (w, j) =>
                    Math.Abs(w) * Deviation(j) * (Options.PenaltyFactors.IsEmpty ? 1 : Options.PenaltyFactors.Span[j])
            ),
        ];
        double ridge = (lambda - level) / 2 * sizes.Sum(size => size * size);
        if (!Options.Groups.IsEmpty)
            return ridge + level * sizes.Chunk(2).Sum(pair => Math.Sqrt(2) * double.Hypot(pair[0], pair[1]));
        if (Options.Shape == PenaltyShape.Mcp)
            return ridge + sizes.Select(size => Math.Min(size, 3 * level)).Sum(size => level * size - size * size / 6);
        return ridge + level * sizes.Sum();
    }

    private double Deviation(int column)
    {
        Vector<double> shares = Vector<double>.Build.Dense(Weights) / Weights.Sum();
        Vector<double> values = X.Column(column);
        return Math.Sqrt(shares * (values - shares * values).PointwisePower(2));
    }
}
