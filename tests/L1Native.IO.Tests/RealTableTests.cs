namespace L1Native.IO.Tests;

/// <summary>Tables as they are published: their problems, codes, indexes and targets.</summary>
public sealed class RealTableTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void OneMessageNamesEveryProblemAndEndsWithTheCure()
    {
        string text =
            "ticket,\"opened, UTC\",height,owner's code,UserId,y\n"
            + Lines(28, i => $"n{i},2024-01-{i + 1:00},{(i % 5 == 3 ? "" : i)},{(i == 9 ? "A5" : i)},{i},{i}");

        DataFileException error = Refused(
            () => Read(text),
            "identifier",
            "date",
            "line 11, 'A5'",
            "'height' (5 rows)",
            "'UserId'"
        );

        string owners = OperatingSystem.IsWindows() ? "owner's" : @"owner'\''s";
        Assert.EndsWith(
            $@"add: --ignore {ShellQuote}ticket,opened\, UTC,{owners} code{ShellQuote} --missing impute",
            error.Message
        );
        Assert.Equal((2, "ticket"), (error.Line, error.Column));
        DataSet cured = Read(
            text,
            new() { Ignore = ["ticket", "opened, UTC", "owner's code"], Missing = MissingValues.Impute }
        );
        Assert.Equal(28, cured.Features.Rows);
    }

    [Fact]
    public void EndlessIdentifiersDoNotHideOtherProblems() =>
        Refused(
            () => Read("key,a,y\n" + Lines(100_010, i => $"k{i},{(i == 100_005 ? "" : 1)},{i}")),
            "--ignore key --missing impute"
        );

    [Fact]
    public void DroppingManyRowsNamesTheColumnsResponsible()
    {
        string text = "a,pool,y\n" + Lines(100, i => $"{(i == 50 ? "" : i)},{(i % 10 == 0 ? 1 : "")},{i}");
        DataSet data = Read(text, new() { Missing = MissingValues.Drop });
        Noted(data, "'pool' (90 rows), 'a' (1 row). To keep the rows, use --missing impute, or --ignore pool");
    }

    [Theory]
    [InlineData("1Story 1Story 1.5Fin 2.5Unf SLvl SFoyer 2Story 1.5Unf 2.5Fin 3Story")]
    [InlineData("1.5Fin 1.5Fin 2.5Unf SLvl")]
    [InlineData("1st 2nd 3rd 1st 2nd 3rd Crew A B C D E F")]
    public void CodesThatStartWithDigitsAreCategories(string codes)
    {
        string[] cells = codes.Split(' ');
        DataSet data = Read("style,y\n" + Lines(60, i => $"{cells[i % cells.Length]},{i}"));
        Assert.Equal(cells.Distinct().Count(), data.Schema.FeatureCount);
    }

    [Theory]
    [InlineData("u", "v", 2)]
    [InlineData("None", "v", 2)]
    [InlineData("1.5", "2", 1)]
    public void AColumnMayStartLate(string even, string odd, int features)
    {
        string text = "k,y\n" + Lines(3000, i => $",{i}") + Lines(10, i => $"{(i % 2 == 0 ? even : odd)},{i}");
        DataSet data = Read(text, new() { Missing = MissingValues.Drop, ChunkLength = 1000 });
        Assert.Equal((10, features), (data.Features.Rows, data.Features.Columns));
    }

    [Fact]
    public void ATypoAmongLateNumbersIsAnError() =>
        Refused(
            () =>
                Read("k,y\n" + Lines(3000, i => $",{i}") + "1,1\n2o,2\n3,3\n", new() { Missing = MissingValues.Drop }),
            "line 3003",
            "'2o'"
        );

    [Fact]
    public void OnlyQuotesMakeACategoryOfNA()
    {
        DataSchema clean = Read("g,y\n\"NA\",1\nEU,2\n").Schema;
        Holds(Predict("g\nNA\n\"NA\"\nEU\n", clean), "0 1; 0 1; 1 0");

        DataSchema gappy = Read("g,y\n\"NA\",1\nNA,2\nEU,3\n", new() { Missing = MissingValues.Impute }).Schema;
        Assert.Equal(["g=(missing)", "g=EU", "g=NA"], gappy.FeatureNames);
        Holds(Predict("g\nNA\n\"NA\"\n", gappy), "1 0 0; 0 0 1");
    }

    [Fact]
    public void ADecimalCommaBetweenCommasGetsANote() => Noted(Read("a,y\n\"1,2\",1\n3,2\n"), "'1,2' was read as 1.2");

    [Theory]
    [InlineData("a;k;y\n1,500.5;2;1\n", "a;k\n3,125;5\n", "3125 5")]
    [InlineData("a;k;y\n1.500,5;2;1\n", "a\tk\n3.125\t5\n", "3125 5")]
    [InlineData("a;k;y\n1.500,5;2;1\n", "a,k\n3.125,5\n", "3.125 5")]
    [InlineData("a;k;y\n1,500.5;2;1\n", "a;k\n3,125;0,5\n", "3.125 0.5")]
    [InlineData("a,k,y\n1.5,2,1\n", "a;k\n3,125;5\n", "3.125 5")]
    public void AmbiguousNumbersAreReadAsInTraining(string training, string rows, string expected) =>
        Holds(Predict(rows, Read(training).Schema), expected);

    [Theory]
    [InlineData("a\tk\ty\n1\t1\t0\t2\n4\t2\t1\t5\n", "a k")]
    [InlineData("a k y\n9 1 0 2\n4 2 1 5\n7 1 1 1\n1 1 1 1\n3 1 1 1\n", "a k")]
    [InlineData("0,1,2\n1,0,2\n2,1,5\n", "0 1")]
    [InlineData(",,a,k,y\nx,1,1,0,2\nx,2,2,1,5\n", "a k")]
    [InlineData("# of rooms,k,y\n1,0,2\n2,1,5\n", "# of rooms k")]
    [InlineData("#rooms,k,y\n1,0,2\n2,1,5\n", "#rooms k")]
    public void HeadersOfPandasAndRAreRecognised(string text, string features)
    {
        DataSet data = Read(text);
        Assert.Equal(features, string.Join(' ', data.Schema.FeatureNames));
        Assert.Equal([1, 0], RowsOf(data)[0]);
    }

    [Fact]
    public void RowNamesAreNoFeatureEvenAsCategories() =>
        Noted(Read(",a,y\nr,1,2\n", new() { Categorical = ["1"] }), "no effect");

    [Fact]
    public void APredictionReadsOnlyTheColumnsThatTheModelUses()
    {
        DataSchema schema = Read("a,g,z,y\n1,u,5,1\n2,v,6,2\n").Schema;
        var saved = new SavedModel(new RegressionModel(Loss.Squared, 0, [2, 0, 0, 0], 0), schema);

        foreach (string text in new[] { "a\n7\n", "z,a,g\noops,7,\n", "7,,,\n7,u,1,1\n", "7\n" })
            Assert.Equal([7, 0, 0, 0], RowsOf(saved.ReadRows(folder.Write("new.csv", text)))[0]);
        Noted(saved.ReadRows(folder.Write("new.csv", "7,u,1\n")), "without its target, 'y'");
        Refused(() => saved.ReadRows(folder.Write("new.csv", "g,z\nu,1\n")), "'a'");
    }

    [Theory]
    [InlineData("holed.npy")]
    [InlineData("holed.npz")]
    public void AGapInAnUnusedColumnOfAMatrixCostsNoRow(string name)
    {
        var saved = new SavedModel(new RegressionModel(Loss.Squared, 0, [2, 0, 1], 0));
        foreach (MissingValues missing in Enum.GetValues<MissingValues>())
        {
            using DataSet data = saved.ReadRows(Fixture(name), new() { Missing = missing, CopyToMemory = true });
            double[] predictions = new double[4];
            saved.Model.Predict(data.Features, predictions);
            Assert.Equal([1, 0, 8, 100], predictions);
        }
    }

    [Fact]
    public void ALogisticTargetMayBeProportionsOrHaveAChosenClass()
    {
        var labels = new ReadOptions { TargetIsLabels = true };
        Holds(Read("a,y\n1,0.25\n2,1\n3,0\n4,.5\n", labels), "1; 2; 3; 4", 0.25, 1, 0, 0.5);
        Holds(Read("a,y\n1,0.25\n2,0.5\n", labels), "1; 2", 0, 1);
        Refused(() => Read("a,y\n1,0.25\n2,1.5\n3,0\n", labels), "line 3", "'1.5'");

        DataSet chosen = Read("a,y\n1,bad\n2,good\n", labels with { PositiveLabel = "Bad" });
        Holds(chosen, "1; 2", 1, 0);
        Assert.Equal(["good", "bad"], chosen.Schema.Labels);
        Refused(() => Read("a,y\n1,bad\n2,good\n", labels with { PositiveLabel = "ugly" }), "'bad', 'good'");
    }

    [Fact]
    public void AnExposureAddsItsLogarithm()
    {
        var options = new ReadOptions { Exposure = "days", Offset = "o" };
        DataSet data = Read("a,days,o,y\n1,10,1,2\n", options);
        Assert.Equal([Math.Log(10) + 1], data.Offsets!.Value.ToArray());
        Assert.Equal([Math.Log(4) + 2], Predict("o,days,a\n2,4,1\n", data.Schema).Offsets!.Value.ToArray());
        Refused(() => Read("a,days,o,y\n1,10,1,2\n1,0,1,2\n", options), "line 3, column 'days'", "exposure is 0");
        Refused(() => Read("a,days,o,y\n1,-1,1,0\n", options), "line 2, column 'days'", "is negative");
        Refused(() => Read("a,days,o,y\n1,0,1,0\n", options), "every row has an exposure of 0");
    }

    [Theory]
    [InlineData(200)]
    [InlineData(20_000)]
    public void SinglePrecisionNamesTheColumnsThatItDestroys(int rows)
    {
        string text =
            "time,year,ratio,y\n" + Lines(rows, i => $"{1_700_000_000 + i},{16_000_000 + i % 3},{i / 7.0},{i}");
        Noted(Read(text, new() { SinglePrecision = true }), "variation in 'time', so");
        Assert.Empty(Read(text).Notes);
    }
}
