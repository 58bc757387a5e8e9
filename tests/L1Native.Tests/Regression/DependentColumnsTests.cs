using L1Native.Tests.Distributed;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

/// <summary>Large jobs whose columns depend on each other, exactly or nearly, as real ones do.</summary>
public class DependentColumnsTests
{
    private const int Rows = 14_000;

    private static readonly Lazy<Matrix<double>> Crossed = new(CrossCategories);

    [Theory]
    [InlineData("squared", 1.0, true, 1)]
    [InlineData("squared", 0.7, false, 2)]
    [InlineData("logistic", 1.0, false, 1)]
    [InlineData("logistic", 1.0, true, 2)]
    [InlineData("poisson", 1.0, false, 1)]
    [InlineData("gamma", 0.7, true, 1)]
    [InlineData("huber", 1.0, true, 1)]
    public void CategoriesAndTheirPairsAreProved(string name, double l1Ratio, bool standardize, int threads)
    {
        Table table = Respond(Crossed.Value, name);
        var options = new FitOptions
        {
            Loss = Loss.FromName(name, name == "huber" ? 0.5 : null),
            L1Ratio = l1Ratio,
            Standardize = standardize,
            Threads = threads,
            PathCount = 30,
            MinRatio = 0.002,
        };
        MatrixOperator x = Matrices.Store(table.X, Layout.Sparse, StorageOrder.ColumnMajor);

        PathResult path = Lasso.Path(x, table.Y, options);
        PathPoint last = path.Points[^1];
        FitResult fit = Lasso.Fit(x, table.Y, options with { Lambda = last.Lambda });
        FitResult tight = Lasso.Fit(x, table.Y, options with { Lambda = last.Lambda, Tolerance = 1e-11 });

        (double minimum, double violation) = table.Judge(tight.Model, options);
        Assert.InRange(violation, 0, 1e-9);
        Assert.All(path.Points, point => Assert.InRange(point.DualityGap!.Value, 0, 1e-6 * Math.Abs(point.Objective)));
        LargeFitTests.AssertProved(last, table.Judge(last.ToModel(), options).Objective, minimum);
        LargeFitTests.AssertProved(fit, table.Judge(fit.Model, options).Objective, minimum);
        Assert.InRange(fit.Iterations, 1, 15);
    }

    /// <summary>
    /// A model's slopes prove a point whose error is their mismatch, so that must not grow with the gap.
    /// </summary>
    [Theory]
    [InlineData(1e-6)]
    [InlineData(1e-4)]
    public void EveryGapAlongAPathBoundsAnErrorThatIsWithinTheDefault(double gap)
    {
        Table table = Respond(Crossed.Value, "logistic");
        MatrixOperator x = Matrices.Store(table.X, Layout.Sparse, StorageOrder.ColumnMajor);
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            PathCount = 40,
            MinRatio = 0.01,
        };

        PathResult path = Lasso.Path(x, table.Y, options with { GapTolerance = gap });
        PathResult tight = Lasso.Path(x, table.Y, options with { Tolerance = 1e-11 });

        foreach ((PathPoint point, PathPoint best) in path.Points.Zip(tight.Points))
        {
            double error = point.Objective - best.Objective;
            Assert.InRange(error, -1e-13, Math.Min(point.DualityGap!.Value + 1e-13, 1e-6 * best.Objective));
        }
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    public void RanksShareASparseGramMatrix(string name)
    {
        // One column is full on the first rank alone, so the ranks must agree on how to centre it.
        const int Cut = 5000;
        Table table = Respond(Crossed.Value, name);
        Matrix<double> x = table.X.Clone();
        x.SetColumn(0, [.. Enumerable.Range(0, Rows).Select(i => i < Cut || i % 2 == 0 ? 5 + table.Y[i] + i % 5 : 0)]);
        var options = new FitOptions
        {
            Loss = Loss.FromName(name),
            LambdaRatio = 0.003,
            Threads = 1,
        };

        AssertTwoRanksProve(table with { X = x }, options, Cut, Layout.Sparse, StorageOrder.ColumnMajor);
    }

    [Theory]
    [InlineData("squared", StorageOrder.ColumnMajor)]
    [InlineData("logistic", StorageOrder.ColumnMajor)]
    [InlineData("logistic", StorageOrder.RowMajor)]
    public void RanksShareARoundedGramMatrix(string name, StorageOrder secondOrder)
    {
        const int Cut = 2500;
        var random = new Random(5);
        Matrix<double> x = Matrix<double>.Build.Dense(4000, 250, (row, _) =>
            0.1 * (row % 3) + random.NextDouble() - 0.5
        );
        Table table = Respond(x, name);
        var options = new FitOptions
        {
            Loss = Loss.FromName(name),
            LambdaRatio = 1e-4,
            Threads = 1,
        };

        AssertTwoRanksProve(table, options, Cut, Layout.Dense, secondOrder);
    }

    /// <summary>Columns that differ in their fifth digit look equal to a matrix in low precision.</summary>
    [Theory]
    [InlineData(Layout.Dense)]
    [InlineData(Layout.Sparse)]
    public void NearlyEqualColumnsAreStillResolved(Layout layout)
    {
        const int Pairs = 110;
        var random = new Random(3);
        Matrix<double> first = Matrix<double>.Build.Dense(3000, Pairs, (_, _) =>
            random.Next(3) == 0 ? random.NextDouble() : 0
        );
        Matrix<double> differences = first.Map(entry => entry * (random.NextDouble() - 0.5));
        Vector<double> y = (first + differences).RowSums() + Vector<double>.Build.Random(first.RowCount, 4);
        var table = new Table(first.Append(first + 3e-5 * differences), [.. y]);
        var options = new FitOptions { LambdaRatio = 1e-6 };

        FitResult fit = Lasso.Fit(Matrices.Store(table.X, layout, StorageOrder.ColumnMajor), table.Y, options);

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.InRange(table.Judge(fit.Model, options).Violation, 0, 1e-3 * fit.Lambda);
        Assert.InRange(fit.Nonzeros, 1.5 * Pairs, 2 * Pairs);
        Assert.InRange(fit.Iterations, 1, 25);
    }

    /// <summary>A strong penalty starts on few columns, so a support that is large after all must still be found.</summary>
    [Theory]
    [InlineData(0.0, 100)]
    [InlineData(3.0, 5)]
    public void AStrongPenaltyFindsASupportOfAnySize(double sharedPart, int leastSupport)
    {
        var shared = Vector<double>.Build.Random(3000, 1);
        Matrix<double> x = Matrix<double>
            .Build.Random(3000, 200, 2)
            .MapIndexed((i, _, own) => own + sharedPart * shared[i]);
        var table = new Table(x, [.. x.RowSums()]);
        var options = new FitOptions { LambdaRatio = 0.2 };

        FitResult fit = table.Fit(options);

        Assert.InRange(table.Judge(fit.Model, options).Violation, 0, 1e-3 * fit.Lambda);
        Assert.InRange(fit.Nonzeros, leastSupport, x.ColumnCount);
        Assert.InRange(fit.Iterations, 1, 8);
    }

    [Fact]
    public void ARecededRowsPredictedSlopeKeepsItsSign()
    {
        var losses = new SeparableLosses(Loss.Logistic, [1, 1], [0.5, 0.5], offsets: null, rows: default);
        RowPoint at = losses.NewPoint();
        at.Z[1] = 30;
        losses.Differentiate(at);
        var slopes = new ModelSlopes(losses);
        slopes.Values[0] = -0.24;
        slopes.Values[1] = 1e-9;

        slopes.KeepInRange(at);

        Assert.Equal(-0.24, slopes.Values[0], 1e-15);
        Assert.Equal(-0.25 * Math.Exp(-30), slopes.Values[1], 1e-16);
    }

    /// <summary>
    /// Five categories and all their pairs, so that each level's column is the sum of several others.
    /// </summary>
    private static Matrix<double> CrossCategories()
    {
        int[] levels = [3, 4, 7, 12, 16];
        var random = new Random(1);
        Matrix<double> x = Matrix<double>.Build.Dense(
            Rows,
            (levels.Sum() * levels.Sum() - levels.Sum(n => n * n)) / 2 + levels.Sum()
        );
        for (int i = 0; i < Rows; i++)
        {
            int[] drawn = Array.ConvertAll(levels, count => (int)(count * Math.Pow(random.NextDouble(), 1.5)));
            int first = 0;
            for (int a = 0; a < levels.Length; a++)
            {
                for (int b = 0; b <= a; b++)
                {
                    x[i, first + (b == a ? drawn[a] : drawn[a] * levels[b] + drawn[b])] = 1;
                    first += b == a ? levels[a] : levels[a] * levels[b];
                }
            }
        }
        return x;
    }

    /// <summary>The first rank holds the rows before the cut, by columns.</summary>
    private static void AssertTwoRanksProve(
        Table table,
        FitOptions options,
        int cut,
        Layout layout,
        StorageOrder secondOrder
    )
    {
        Matrix<double> x = table.X;
        FitResult Fit(int from, int to, StorageOrder order, IReducer reducer) =>
            Lasso.Fit(
                Matrices.Store(x.SubMatrix(from, to - from, 0, x.ColumnCount), layout, order),
                table.Y.AsSpan(from..to),
                options with
                {
                    Reducer = reducer,
                }
            );
        FitResult FitShare(IReducer rank) =>
            rank.Rank == 0 ? Fit(0, cut, StorageOrder.ColumnMajor, rank) : Fit(cut, x.RowCount, secondOrder, rank);

        FitResult sharded = ThreadRanks.Run(2, FitShare)[0];

        double minimum = table.Fit(options with { Tolerance = 1e-11 }).Objective;
        LargeFitTests.AssertProved(sharded, table.Judge(sharded.Model, options).Objective, minimum);
        Assert.InRange(sharded.Iterations, 1, 25);
    }

    private static Table Respond(Matrix<double> x, string name)
    {
        var random = new Random(2);
        double Draw(double z) =>
            name switch
            {
                "logistic" => random.NextDouble() < 1 / (1 + Math.Exp(-z)) ? 1 : 0,
                "poisson" => Math.Floor(Math.Exp(z) + random.NextDouble()),
                "gamma" => Math.Exp(z) * (0.1 + random.NextDouble()),
                _ => z + 2 * random.NextDouble(),
            };

        return new Table(x, [.. (0.3 * x * Vector<double>.Build.Random(x.ColumnCount, 6)).Select(Draw)]);
    }
}
