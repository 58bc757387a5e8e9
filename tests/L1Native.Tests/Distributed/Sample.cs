using L1Native.Tests.Operators;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Distributed;

/// <summary>
/// A regression problem that can be cut into shards. Column 1 is constant, and column 2 is constant on its first half
/// only.
/// </summary>
internal sealed record Sample(Matrix<double> X, double[] Y, FitOptions Options)
{
    public static readonly string[] Losses =
    [
        "squared",
        "logistic",
        "poisson",
        "negative-binomial",
        "huber",
        "student-t",
    ];

    /// <summary>Rank k takes entry k, in rotation.</summary>
    public (Layout Layout, StorageOrder Order)[] Storage { get; init; } = [(Layout.Dense, StorageOrder.ColumnMajor)];

    public static Sample Of(string loss, int rows = 90, int columns = 12, int seed = 1)
    {
        var random = new Random(seed);
        Matrix<double> x = Matrices
            .Sample(rows, columns, seed)
            .MapIndexed((i, j, value) => j == 1 || (j == 2 && i < rows / 2) ? 3 : value, Zeros.Include);
        double Target(double z, int row) =>
            loss switch
            {
                "logistic" => random.NextDouble() < 1 / (1 + Math.Exp(-2 * z)) ? 7 : 4,
                "poisson" => Poisson.Sample(random, Math.Exp(z)),
                "negative-binomial" => Poisson.Sample(random, Math.Exp(1 + z) * Gamma.Sample(random, 2, 2)),
                _ => 5 + z + Normal.Sample(random, 0, 0.2) + (loss != "squared" && row % 11 == 0 ? 8 : 0),
            };
        return new(
            x,
            [.. x.EnumerateRows().Select((row, i) => Target(row[0] - 0.8 * row[3] + 0.6 * row[4], i))],
            new() { Loss = Loss.FromName(loss), Threads = 1 }
        );
    }

    public Sample With(Func<FitOptions, FitOptions> change) => this with { Options = change(Options) };

    public MatrixOperator Matrix => Matrices.Store(X, Storage[0].Layout, Storage[0].Order);

    public FitResult Fit() => Lasso.Fit(Matrix, Y, Options);

    public PathResult Path() => Lasso.Path(Matrix, Y, Options);

    /// <summary>This rank's rows, where rank k + 1 starts at row cuts[k].</summary>
    public Sample Shard(IReducer reducer, params int[] cuts)
    {
        int[] bounds = [0, .. cuts, Y.Length];
        int from = bounds[reducer.Rank];
        int to = bounds[reducer.Rank + 1];
        ReadOnlyMemory<T> Own<T>(ReadOnlyMemory<T> all) => all.IsEmpty ? all : all[from..to];
        FitOptions own = Options with
        {
            Reducer = reducer,
            Weights = Own(Options.Weights),
            Offsets = Own(Options.Offsets),
            FoldIndices = Own(Options.FoldIndices),
        };
        return new(Matrix<double>.Build.Dense(to - from, X.ColumnCount, (i, j) => X[from + i, j]), Y[from..to], own)
        {
            Storage = [Storage[reducer.Rank % Storage.Length]],
        };
    }

    /// <summary>The fit on shards, which must be the same to the bit on every rank.</summary>
    public FitResult Fit(int[] cuts, Func<Sample, int, Sample>? change = null) =>
        Spread(cuts, change, shard => shard.Fit(), Numbers);

    /// <inheritdoc cref="Fit(int[], Func{Sample, int, Sample})"/>
    public PathResult Path(int[] cuts, Func<Sample, int, Sample>? change = null) =>
        Spread(cuts, change, shard => shard.Path(), Numbers);

    public static double[] Numbers(FitResult fit) =>
        [
            (int)fit.Status,
            fit.Objective,
            fit.Lambda,
            fit.Model.Intercept,
            .. fit.Model.Coefficients,
            .. fit.CrossValidation?.Points.Select(point => point.Score) ?? [],
        ];

    public static double[] Numbers(PathResult path) =>
        [
            (int)path.Status,
            .. path.Points.SelectMany(point =>
                (double[])[point.Lambda, point.Objective, point.Intercept, .. point.ToModel().Coefficients]
            ),
        ];

    public static void AssertClose(IReadOnlyList<double> expected, IReadOnlyList<double> actual, double tolerance)
    {
        Assert.Equal(expected.Count, actual.Count);
        for (int k = 0; k < expected.Count; k++)
            Assert.Equal(expected[k], actual[k], tolerance * Math.Max(1, Math.Abs(expected[k])));
    }

    private T Spread<T>(int[] cuts, Func<Sample, int, Sample>? change, Func<Sample, T> solve, Func<T, double[]> numbers)
    {
        T[] answers = ThreadRanks.Run(cuts.Length + 1, reducer =>
            solve((change ?? ((shard, _) => shard))(Shard(reducer, cuts), reducer.Rank))
        );
        Assert.All(answers, answer => Assert.Equal(numbers(answers[0]), numbers(answer)));
        return answers[0];
    }
}
