namespace L1Native.IO.Tests;

public sealed class ShardTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void ShardsTogetherAreTheWholeTable()
    {
        const string Header = "a,g,fold,w,y\n";
        string[] parts = ["", "1,red,7,1,no\n2,red,7,2,no\n", "NA,pink,1,1,no\n", "3,blue,10,3,yes\n"];
        var options = new ReadOptions
        {
            TargetIsLabels = true,
            Folds = "fold",
            Weights = "w",
            Missing = MissingValues.Drop,
        };
        DataSet[] shards = [.. ReadAll(options, [.. parts.Select(part => Header + part), ""]).Cast<DataSet>()];
        DataSet whole = Read(Header + string.Concat(parts), options);
        Assert.Equal(RowsOf(whole), shards.SelectMany(RowsOf));
        Assert.Equal([0, 0, 1], shards.SelectMany(shard => shard.Target.ToArray()));
        Assert.Equal([0, 0, 1], shards.SelectMany(shard => shard.Folds!.Value.ToArray()));
        Assert.Equal([1, 2, 3], shards.SelectMany(shard => shard.Weights!.Value.ToArray()));
        Assert.All(shards, shard => Assert.Equal(["a", "g=blue", "g=red"], shard.Schema.FeatureNames));
        Assert.All(shards, shard => Assert.Equal((3, "yes"), (shard.Features.Columns, shard.Schema.Labels[1])));
    }

    [Fact]
    public void ShardsImputeAndReadProportionsAsOneTableDoes()
    {
        const string Header = "a,b,g,w,y\n";
        string[] parts = ["1,5,red,1,0\n2,,red,2,1\n", "", "NA,8,,1,0.5\n7,2,blue,1,1\n"];
        var options = new ReadOptions
        {
            TargetIsLabels = true,
            Weights = "w",
            Missing = MissingValues.Impute,
        };

        DataSet[] shards = [.. ReadAll(options, [.. parts.Select(part => Header + part)]).Cast<DataSet>()];

        DataSet whole = Read(Header + string.Concat(parts), options);
        Assert.Equal(RowsOf(whole), shards.SelectMany(RowsOf));
        Assert.Equal([0, 1, 0.5, 1], shards.SelectMany(shard => shard.Target.ToArray()));
        Assert.All(shards, shard => Assert.Equal(whole.Schema.FeatureNames, shard.Schema.FeatureNames));
    }

    [Theory]
    [InlineData("log(y) ~ spline(a, 3) * g + poly(a, 2):b + bins(b, 3) + category(b) + days(d) * month(d)")]
    [InlineData("y ~ . + spline(days(d), 2)")]
    public void AFormulaLearnsFromAllShardsAsFromOneTable(string formula)
    {
        const string Header = "a,b,g,d,w,y\n";
        string[] parts =
        [
            "1,5,red,02/01/2024,1,1\n-2,,red,03/02/2024,2,2\n",
            "",
            "NA,8,,,1,3\n7,2,blue,25/03/2024,1,4\n4,2,blue,2024-05-06,3,5\n9,1,red,07/07/2024,0,6\n",
        ];
        var options = new ReadOptions
        {
            Formula = formula,
            Weights = "w",
            Missing = MissingValues.Impute,
        };

        DataSet[] shards = [.. ReadAll(options, [.. parts.Select(part => Header + part), ""]).Cast<DataSet>()];

        DataSet whole = Read(Header + string.Concat(parts), options);
        Assert.Equal(RowsOf(whole).SelectMany(row => row), shards.SelectMany(RowsOf).SelectMany(row => row), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        Assert.Equal(whole.Target.ToArray(), shards.SelectMany(shard => shard.Target.ToArray()));
        Assert.All(shards, shard => Assert.Equal(whole.Schema.FeatureNames, shard.Schema.FeatureNames));
    }

    [Theory]
    [InlineData("1,2024-01-01,1", "0,2024-01-01,1", "part-1, line 2, column 'a': log(a)")]
    [InlineData("1,13/01/2024,1", "2,01/13/2024,1", "another order")]
    [InlineData("1,2024-01-01,1", "2,01/02/2024,1", "--date-order")]
    public void AFormulasFaultInOneShardStopsThemAll(string first, string second, string words)
    {
        object[] outcomes = ReadAll(
            new() { Formula = "y ~ spline(days(d)) + spline(log(a))" },
            $"a,d,y\n{first}\n",
            $"a,d,y\n{second}\n"
        );

        Assert.All(outcomes, outcome => Assert.Contains(words, Assert.IsType<DataFileException>(outcome).Message));
    }

    [Fact]
    public void LibsvmShardsShareTheLowestBaseAndTheHighestIndex()
    {
        DataSet[] shards =
        [
            .. ReadAll(new() { Format = DataFormat.Libsvm }, "1 3:5\n", "2 0:6\n", "", "3\n").Cast<DataSet>(),
        ];
        Assert.Equal(
            [
                [0, 0, 0, 5],
                [6, 0, 0, 0],
                [0, 0, 0, 0],
            ],
            shards.SelectMany(RowsOf)
        );
        Assert.All(shards, shard =>
            Assert.Equal(
                (0, 4, true),
                (shard.Schema.IndexBase, shard.Features.Columns, shard.Features is SparseOperator)
            )
        );
    }

    [Fact]
    public void AnNpyShardMayHaveNoRows()
    {
        string[] paths = [Fixture("no-rows.npy"), Fixture("f8-c.npy")];
        string[] targets = [folder.Write("y.npy", NpyStart("<f8", "0,")), Fixture("y.npy")];
        DataSet[] shards =
        [
            .. Together(2, (rank, gather) =>
                    DataReader.ReadShard(paths[rank], gather, new() { TargetFile = targets[rank] })
                )
                .Cast<DataSet>(),
        ];
        Assert.Equal((0, 3), (shards[0].Features.Rows, shards[0].Features.Columns));
        Holds(shards[1], LibraryFileTests.X, LibraryFileTests.Y);
    }

    [Theory]
    [InlineData("b,a,w,y\n1,2,1,0\n", "part-1: its columns disagree")]
    [InlineData("a,w,y\n1,1,0\n", "1 feature column")]
    [InlineData("a,b,w,z\n1,2,1,0\n", "its target is 'z'")]
    [InlineData("a,b,w,y\nu,2,1,0\n", "--categorical a")]
    [InlineData("a,b,w,y\n1,2,1,0\n3,x,1,0\n4,5,1,0\n", "part-1, line 3, column 'b'")]
    [InlineData("a,b,w,y\n1,2,-1,0\n", "part-1, line 2, column 'w'")]
    [InlineData("a,b,w,y\n1,2,1,1\n", "two labels")]
    public void AFaultOnOneRankEndsAllWithOneMessage(string second, string words)
    {
        object[] results = ReadAll(new() { Weights = "w", TargetIsLabels = true }, "a,b,w,y\n1,2,1,1\n", second, "");
        Assert.Contains(
            words,
            Assert.Single(results.Select(result => Assert.IsType<DataFileException>(result).Message).Distinct())
        );
    }

    [Fact]
    public void SomeShardMustHaveRows() =>
        Assert.All(ReadAll(new(), "", "a,y\n"), result =>
            Assert.Contains("no shard", Assert.IsType<DataFileException>(result).Message)
        );

    /// <summary>
    /// Runs ranks on threads, and returns each one's data or fault. A rank that gathers alone times out.
    /// </summary>
    private static object[] Together(int ranks, Func<int, Func<byte[], IReadOnlyList<byte[]>>, DataSet> read)
    {
        byte[][] sent = new byte[ranks][];
        byte[][] gathered = [];
        using var barrier = new Barrier(ranks, _ => gathered = [.. sent]);
        object Run(int rank)
        {
            try
            {
                return read(rank, message =>
                {
                    sent[rank] = message;
                    return barrier.SignalAndWait(TimeSpan.FromSeconds(20)) ? gathered : throw new TimeoutException();
                });
            }
            catch (DataFileException error)
            {
                return error;
            }
        }

        return Task.WhenAll(
            Enumerable
                .Range(0, ranks)
                .Select(rank => Task.Factory.StartNew(() => Run(rank), TaskCreationOptions.LongRunning))
        ).Result;
    }

    private object[] ReadAll(ReadOptions options, params string[] texts) =>
        Together(texts.Length, (rank, gather) =>
            DataReader.ReadShard(folder.Write($"part-{rank}", texts[rank]), gather, options)
        );
}
