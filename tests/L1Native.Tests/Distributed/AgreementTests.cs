using System.Reflection;

namespace L1Native.Tests.Distributed;

public class AgreementTests
{
    private static readonly Sample Data = Sample
        .Of("squared")
        .With(options => options with { PathCount = 20, Folds = 3 });

    [Fact]
    public void BadInputOnOneRankStopsAllWithItsCause()
    {
        static Sample Target(Sample shard, double value) =>
            shard with
            {
                Y = [.. shard.Y[..2], value, .. shard.Y[3..]],
            };
        Refused(shard => Target(shard, double.NaN), "Rank 1: The target must be finite, but entry 3");
        Refused(shard => shard with { Y = shard.Y[1..] }, "Rank 1: The target has 29 entries: expected 30");
        Refused(
            shard => shard with { X = shard.X.MapIndexed((i, j, value) => i == 4 && j == 6 ? double.NaN : value) },
            "Rank 1: The data must be finite, but row 5, column 7"
        );
        Refused(
            shard => shard with { X = shard.X.RemoveColumn(0) },
            "Rank 1: Its shard has 11 columns, but another has 12"
        );
        Refused(
            shard => shard.With(options => options with { Weights = new double[30] }),
            "Rank 0: Its rows have no weights"
        );
        Refused(
            shard => shard.With(options => options with { Offsets = new double[30] }),
            "Rank 0: Its rows have no offsets"
        );
        Refused(
            shard => shard.With(options => options with { FoldIndices = new int[30] }),
            "Rank 0: The list of folds has 0 entries"
        );
        Refused(shard => shard.With(options => options with { Threads = 0 }), "Rank 1: The number of threads");
        Refused(shard => shard.With(options => options with { Checkpoint = "unused" }), "the use of a checkpoint");
        Refused(shard => Target(shard, -1), "Rank 1: Poisson targets", Sample.Of("poisson"));
        Refused(shard => Target(shard, 5), "4, 5 and 7", Sample.Of("logistic"));
    }

    [Fact]
    public void RanksMustMakeTheSameCall() =>
        Assert.Contains(
            "fit or path",
            ThreadRanks.Refusal<ArgumentException>(2, reducer =>
                _ = reducer.Rank == 0 ? Data.Shard(reducer, 9).Fit().Status : Data.Shard(reducer, 9).Path().Status
            )
        );

    [Fact]
    public void ArraysOfRowsMayBeEmptyButNotRaggedOrNull()
    {
        FitResult Fit(IReducer reducer, double[][] second) =>
            Lasso.Fit(
                reducer.Rank == 0 ? Data.X.ToRowArrays() : second,
                reducer.Rank == 0 ? Data.Y : [],
                Data.Options with
                {
                    Reducer = reducer,
                }
            );
        Assert.Equal(Data.Fit().Objective, ThreadRanks.Run(2, reducer => Fit(reducer, []))[1].Objective, 1e-9);
        Assert.StartsWith("Rank 1: Row 2", ThreadRanks.Refusal<ArgumentException>(2, reducer => Fit(
                    reducer,
                    [
                        [1],
                        [1, 2],
                    ]
                )));
        Assert.StartsWith("Rank 1: ", ThreadRanks.Refusal<ArgumentException>(2, reducer => Fit(reducer, null!)));
        Assert.Contains(
            "no rows",
            ThreadRanks.Refusal<ArgumentException>(2, reducer => Lasso.Fit([], [], new() { Reducer = reducer }))
        );
    }

    /// <summary>Finds any new option that is neither reconciled, nor particular to a rank, nor compared.</summary>
    [Fact]
    public void EveryOtherOptionThatDiffersIsRefused()
    {
        string[] free =
        [
            "Seed",
            "Threads",
            "Backend",
            "TimeLimit",
            "CancellationToken",
            "OnIteration",
            "OnProgress",
            "Reducer",
            "Weights",
            "Offsets",
            "Events",
            "Entries",
            "Strata",
            "FeatureNames",
            "NameOfRow",
            "FoldIndices",
            "Checkpoint",
            // Every rank refuses this one for itself.
            "Noise",
        ];
        foreach (
            PropertyInfo property in typeof(FitOptions).GetProperties().Where(property => !free.Contains(property.Name))
        )
        {
            Refused(
                shard => shard.With(options => Changed(options with { }, property)),
                "Rank 1: Its options differ from rank 0's in "
            );
        }

        foreach (PropertyInfo property in typeof(PaperParameters).GetProperties())
        {
            Assert.NotEqual(
                Settings.Of(new(), JobKind.Path),
                Settings.Of(new() { Paper = Changed(new PaperParameters(), property) }, JobKind.Path)
            );
        }
    }

    [Fact]
    public void RanksTakeRankZerosSeedAndReconcileThreadsAndBackEnds()
    {
        Sample seeded = Data.With(options => options with { Seed = -7 });
        FitResult mixed = seeded.Fit([30, 60], (shard, rank) =>
            rank == 0
                ? shard
                : shard.With(options =>
                    options with
                    {
                        Seed = rank,
                        Threads = 1 + rank,
                        Backend = Backend.Available()[^1],
                    }
                )
        );
        Sample.AssertClose(Sample.Numbers(seeded.Fit()), Sample.Numbers(mixed), 1e-6);
        Assert.NotEqual(Data.Fit().CrossValidation!.Points[5].Score, mixed.CrossValidation!.Points[5].Score, 1e-5);
    }

    [Fact]
    public void VectorsOfDifferentWidthsAreRefusedWithTheRemedy() =>
        Assert.Contains(
            "DOTNET_PreferredVectorBitWidth=256",
            ThreadRanks.Refusal<ArgumentException>(2, reducer =>
                Agreement.RequireSameRounding(new(reducer), reducer.Rank == 0 ? 256 : 512)
            )
        );

    [Theory]
    [InlineData("squared", Method.Auto)]
    [InlineData("student-t", Method.Auto)]
    [InlineData("logistic", Method.Pgn2cm)]
    [InlineData("huber", Method.Hpgncm)]
    public void OneRankStopsThemAll(string loss, Method method)
    {
        Sample sample = Sample
            .Of(loss)
            .With(options => options with { Method = method, PathCount = 20, MinRatio = 0.1, Folds = 3 });
        static Func<Sample, int, Sample> OnLast(Func<FitOptions, FitOptions> change) =>
            (shard, rank) => rank == 2 ? shard.With(change) : shard;
        Assert.Equal(
            SolveStatus.TimeLimit,
            sample.Fit([30, 60], OnLast(options => options with { TimeLimit = TimeSpan.Zero })).Status
        );
        Assert.Equal(
            SolveStatus.TimeLimit,
            sample.Path([30, 60], OnLast(options => options with { TimeLimit = TimeSpan.Zero })).Status
        );

        using CancellationTokenSource inPath = new();
        using CancellationTokenSource inFolds = new();
        using CancellationTokenSource inStep = new();
        PathResult path = sample.Path(
            [30, 60],
            OnLast(options => options with { CancellationToken = inPath.Token, OnProgress = _ => inPath.Cancel() })
        );
        Assert.Equal((SolveStatus.Cancelled, 1), (path.Status, path.Points.Count));
        FitResult fit = sample.Fit(
            [30, 60],
            OnLast(options => options with { CancellationToken = inFolds.Token, OnProgress = _ => inFolds.Cancel() })
        );
        Assert.Equal(SolveStatus.Cancelled, fit.Status);
        Assert.InRange(fit.CrossValidation!.Points.Count, 1, 19);
        path = sample.Path(
            [30, 60],
            OnLast(options => options with { CancellationToken = inStep.Token, OnIteration = _ => inStep.Cancel() })
        );
        Assert.Equal(SolveStatus.Cancelled, path.Status);
    }

    private static void Refused(Func<Sample, Sample> spoil, string message, Sample? sample = null) =>
        Assert.Contains(message, ThreadRanks.Refusal<ArgumentException>(3, reducer =>
            {
                Sample shard = (sample ?? Data).Shard(reducer, 30, 60);
                (reducer.Rank == 1 ? spoil(shard) : shard).Fit();
            }));

    private static T Changed<T>(T owner, PropertyInfo property)
    {
        Type type = Nullable.GetUnderlyingType(property.PropertyType) ?? property.PropertyType;
        property.SetValue(
            owner,
            property.GetValue(owner) switch
            {
                bool flag => !flag,
                Enum => Enum.ToObject(type, 1),
                Loss => Loss.Huber(),
                PaperParameters => new PaperParameters { Beta = 7 },
                ReadOnlyMemory<double> => (ReadOnlyMemory<double>)new double[12],
                null when type == typeof(Score) => Score.MeanAbsoluteError,
                ReadOnlyMemory<int> => (ReadOnlyMemory<int>)new int[12],
                _ => Convert.ChangeType(type == typeof(double) ? 0.123 : 7, type, null),
            }
        );
        return owner;
    }
}
