using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Distributed;

public class ShardedFitTests
{
    private static readonly (Layout, StorageOrder)[] Mixture =
    [
        (Layout.Sparse, StorageOrder.RowMajor),
        (Layout.Floats, StorageOrder.RowMajor),
        (Layout.Dense, StorageOrder.ColumnMajor),
        (Layout.Sparse, StorageOrder.ColumnMajor),
    ];

    public static TheoryData<string> Losses() => [.. Sample.Losses];

    public static TheoryData<string, Method> LossesAndMethods()
    {
        var all = new TheoryData<string, Method>();
        foreach (string loss in Sample.Losses)
        {
            foreach (Method method in Enum.GetValues<Method>())
                all.Add(loss, method);
        }

        return all;
    }

    [Fact]
    public void TheTestReducerCatchesRanksOutOfStep()
    {
        static void Fails(Action<IReducer> first, Action<IReducer> second) =>
            Assert.Throws<ThreadRanks.OutOfStepException>(() => ThreadRanks.Run(2, reducer =>
                {
                    (reducer.Rank == 0 ? first : second)(reducer);
                    return 0;
                }));
        Fails(reducer => reducer.Sum([1]), reducer => reducer.Max([1]));
        Fails(reducer => reducer.Sum([1]), reducer => reducer.Sum([1, 2]));
        Fails(reducer => reducer.Sum([1]), _ => { });
    }

    [Theory]
    [MemberData(nameof(LossesAndMethods))]
    public void EverySolverEarnsItsCertificateOnMixedUnevenShards(string loss, Method method)
    {
        Sample sample = Sample
            .Of(loss)
            .With(options =>
                options with
                {
                    Method = method,
                    LambdaRatio = 0.1,
                    Tolerance = method == Method.Auto ? 1e-10 : 1e-6,
                }
            );
        FitResult whole = sample.Fit();
        FitResult sharded = (sample with { Storage = Mixture }).Fit([20, 21, 21]);
        Assert.Equal(SolveStatus.Converged, sharded.Status);
        Assert.NotEqual(CertificateKind.None, sharded.Certificate.Kind);
        Assert.Equal(whole.Certificate.Kind, sharded.Certificate.Kind);
        double accuracy = method == Method.Auto ? 1e-9 : 1e-4;
        Assert.Equal(whole.Objective, sharded.Objective, accuracy * Math.Abs(whole.Objective));
        Sample.AssertClose(
            [whole.LambdaMax, whole.Model.Loss.Parameter ?? 0],
            [sharded.LambdaMax, sharded.Model.Loss.Parameter ?? 0],
            accuracy
        );
        Sample.AssertClose(whole.ColumnDeviations.ToArray(), sharded.ColumnDeviations.ToArray(), 1e-14);
    }

    [Theory]
    [MemberData(nameof(Matrices.Storages), MemberType = typeof(Matrices))]
    public void ShardsMeetTheLassoConditionsOnTheWholeData(Layout layout, StorageOrder order)
    {
        const double Lambda = 0.01;
        Sample sample = Sample
            .Of("squared", 40, 120)
            .With(options => options with { Lambda = Lambda, Standardize = false, Tolerance = 1e-11 }) with
        {
            Storage = [(layout, order)],
        };
        RegressionModel model = sample.Fit([0, 13, 40]).Model;
        var w = Vector<double>.Build.Dense(model.Coefficients.ToArray());
        Vector<double> residual = Vector<double>.Build.Dense(sample.Y) - sample.X * w - model.Intercept;
        Vector<double> pull = sample.X.TransposeThisAndMultiply(residual) / 40;
        Assert.Equal(0, residual.Sum(), 1e-9);
        Assert.InRange(w.Count(value => value != 0), 10, 39);
        for (int j = 0; j < w.Count; j++)
            Assert.Equal(w[j] == 0 ? Math.Clamp(pull[j], -Lambda, Lambda) : Lambda * Math.Sign(w[j]), pull[j], 1e-9);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void PathsMatchOneProcess(string loss)
    {
        foreach ((int rows, int columns) in ((int, int)[])[(90, 12), (50, 70)])
        {
            Sample sample = Sample
                .Of(loss, rows, columns)
                .With(options => options with { PathCount = 10, MinRatio = 0.1, Tolerance = 1e-10 });
            PathResult whole = sample.Path();
            PathResult sharded = (sample with { Storage = Mixture }).Path([7, 30]);
            Assert.Equal(SolveStatus.Converged, sharded.Status);
            Assert.All(sharded.Points, point => Assert.Equal(whole.Points[0].Certificate.Kind, point.Certificate.Kind));
            if (whole.Loss.IsConvex)
                Sample.AssertClose(
                    [.. whole.Points.Select(point => point.Objective)],
                    [.. sharded.Points.Select(point => point.Objective)],
                    1e-9
                );
        }
    }

    [Theory]
    [MemberData(nameof(LossesAndMethods))]
    public void CrossValidationDoesNotDependOnTheShards(string loss, Method method)
    {
        Sample sample = Sample
            .Of(loss, 90, 6)
            .With(options =>
                options with
                {
                    Method = method,
                    PathCount = 6,
                    MinRatio = 0.05,
                    Folds = 3,
                    Seed = 5,
                    Tolerance = method == Method.Auto ? 1e-10 : 1e-6,
                }
            );
        FitResult whole = sample.Fit();
        FitResult sharded = (sample with { Storage = Mixture }).Fit([0, 31]);
        Assert.Equal(SolveStatus.Converged, sharded.Status);
        Sample.AssertClose(Sample.Numbers(whole), Sample.Numbers(sharded), method == Method.Auto ? 1e-7 : 1e-2);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void WeightsOffsetsAndFoldsFollowTheirRows(string loss)
    {
        // The first shard has no weight, the second is empty, and the third is all of one fold.
        Sample sample = Sample
            .Of(loss)
            .With(options =>
                options with
                {
                    Weights = Enumerable.Range(0, 90).Select(i => i < 15 ? 0.0 : 1 + i % 4).ToArray(),
                    Offsets = Enumerable.Range(0, 90).Select(i => 0.3 * Math.Sin(i)).ToArray(),
                    FoldIndices = Enumerable.Range(0, 90).Select(i => i < 40 ? 5 : i % 2).ToArray(),
                    PenaltyFactors = (double[])[0, 1, 1, 2, 1, 1, double.PositiveInfinity, 1, 1, 1, 1, 1],
                    L1Ratio = 0.7,
                    Tolerance = 1e-9,
                    PathCount = 6,
                    MinRatio = 0.05,
                }
            );
        Sample.AssertClose(
            Sample.Numbers(sample.Fit()),
            Sample.Numbers((sample with { Storage = Mixture }).Fit([15, 15, 40])),
            1e-7
        );
    }

    [Fact]
    public void AStartTooDenseForAWorkingSetTakesThePrimalDualEngine()
    {
        var steps = new HashSet<StepKind>();
        Sample sample = Sample
            .Of("huber", 20, 100)
            .With(options =>
                options with
                {
                    Loss = Loss.Huber(1),
                    LambdaRatio = 0.2,
                    Tolerance = 1e-9,
                    Start = Enumerable.Repeat(0.1, 100).ToArray(),
                }
            );
        FitResult sharded = sample.Fit([6], (shard, rank) =>
            rank == 0 ? shard : shard.With(options => options with { OnIteration = step => steps.Add(step.Step) })
        );
        Assert.Contains(StepKind.PrimalDual, steps);
        Assert.Equal(sample.Fit().Objective, sharded.Objective, 1e-9);
    }

    [Fact]
    public void ASupportTooLargeForAGramMatrixStillMatchesOneProcess()
    {
        const int Rows = 1000;
        const int Columns = 9000;
        const int PerRow = 45;
        var random = new Random(1);
        int[] indices =
        [
            .. Enumerable
                .Range(0, Rows * PerRow)
                .Select(k => k % PerRow * (Columns / PerRow) + random.Next(Columns / PerRow)),
        ];
        double[] values = Array.ConvertAll(indices, _ => random.NextDouble() - 0.5);
        double[] y = [.. Enumerable.Range(0, Rows).Select(_ => random.NextDouble())];
        FitResult Fit(int from, int to, IReducer? reducer) =>
            Lasso.Fit(
                SparseOperator.FromRows(
                    to - from,
                    Columns,
                    [.. Enumerable.Range(0, to - from + 1).Select(i => i * PerRow)],
                    indices[(from * PerRow)..(to * PerRow)],
                    values[(from * PerRow)..(to * PerRow)]
                ),
                y.AsSpan(from..to),
                new()
                {
                    Lambda = 0.5,
                    L1Ratio = 0.002,
                    Tolerance = 1e-9,
                    Threads = 1,
                    Reducer = reducer,
                }
            );
        FitResult whole = Fit(0, Rows, null);
        FitResult sharded = ThreadRanks.Run(2, reducer =>
            reducer.Rank == 0 ? Fit(0, 300, reducer) : Fit(300, Rows, reducer)
        )[0];
        Assert.Equal(SolveStatus.Converged, sharded.Status);
        Assert.InRange(sharded.Nonzeros, ColumnSubset.GramLimit + 1, Columns);
        Assert.Equal(whole.Objective, sharded.Objective, 1e-9 * whole.Objective);
    }

    /// <summary>Only many columns, stored as such on every rank, have their gradient screened.</summary>
    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    public void ScreenedWidePathsMatchOneProcess(string loss)
    {
        Sample sample = Sample
            .Of(loss, 60, 300)
            .With(options => options with { PathCount = 15, MinRatio = 0.2, Tolerance = 1e-10 });
        double[] expected = Sample.Numbers(sample.Path());
        Sample.AssertClose(expected, Sample.Numbers((sample with { Storage = Mixture[2..] }).Path([0, 25])), 1e-7);
        Sample.AssertClose(expected, Sample.Numbers((sample with { Storage = Mixture }).Path([10, 25])), 1e-7);
    }

    [Fact]
    public void EachShardMayHoldOneLabelAndSeparationIsStillFound()
    {
        Sample sample = Sample.Of("logistic", 30, 40) with
        {
            Y = [.. Enumerable.Range(0, 30).Select(i => i < 15 ? 0.0 : 1)],
        };
        Assert.Equal(SolveStatus.Unbounded, sample.With(options => options with { Lambda = 0 }).Fit([15]).Status);
        sample = sample.With(options => options with { Lambda = 0.05 });
        Assert.Equal(sample.Fit().Objective, sample.Fit([15]).Objective, 1e-9);
    }

    [Fact]
    public void EachRankNamesItsOwnOutliers()
    {
        Sample sample = Sample.Of("student-t").With(options => options with { LambdaRatio = 0.05 });
        IReadOnlyList<int>[] outliers = ThreadRanks.Run(2, reducer => sample.Shard(reducer, 40).Fit().Outliers);
        Assert.Contains(44 - 40, outliers[1]);
        Assert.Equal(sample.Fit().Outliers, [.. outliers[0], .. outliers[1].Select(row => row + 40)]);
    }

    [Fact]
    public void TheShuffleIsAnEvenPermutation()
    {
        foreach (int count in (int[])[1, 2, 3, 16, 17, 1000])
        {
            Assert.Equal(
                Enumerable.Range(0, count),
                Enumerable.Range(0, count).Select(row => (int)new RowShuffle(count, 3).PlaceOf(row)).Order()
            );
        }

        // Neighbouring rows of 100 share one of 10 folds with chance 9 / 99: 909 +- 29 times in 10,000.
        int together = Enumerable
            .Range(0, 10_000)
            .Select(seed => new RowShuffle(100, seed))
            .Count(shuffle => shuffle.PlaceOf(40) % 10 == shuffle.PlaceOf(41) % 10);
        Assert.InRange(together, 800, 1020);
    }
}
