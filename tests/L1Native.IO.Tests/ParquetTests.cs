namespace L1Native.IO.Tests;

/// <summary>scripts/fixtures/write-tables.py writes the files.</summary>
public sealed class ParquetTests : IDisposable
{
    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void AnIndexIsDataOnlyIfAnOptionNamesIt()
    {
        DataSet data = DataReader.Read(Fixture("indexed.parquet"), new() { Folds = "shop" });
        Assert.Equal(["a", "b", "c"], data.Schema.FeatureNames);
        Assert.Equal([0, 0, 1, 1], data.Folds!.Value.ToArray());
        Noted(data, "'day' is the table's index");
    }

    [Fact]
    public void IntegerCategoriesAreCategories() =>
        Holds(DataReader.Read(Fixture("categorical.parquet")), "1 0; 0 1; 1 0", 1, 2, 3);

    [Fact]
    public void RunLengthBooleansAreOneFeatureThatTextCanSet()
    {
        DataSet data = DataReader.Read(Fixture("boolean-runs.parquet"));
        Holds(data, "1; 1; 1; 1", 0.5, -1, 2, 7);

        DataSet rows = Predict("sold\nFALSE\nTrue\n", data.Schema);
        Holds(rows, "0; 1");
        Assert.Empty(rows.Notes);
    }

    [Fact]
    public void OldTimestampsUnsignedIntegersAndNullsAreDecoded()
    {
        DataSet data = DataReader.Read(
            Fixture("spark-times.parquet"),
            new() { Categorical = ["at"], Ignore = ["none"] }
        );
        Assert.Equal(["at=1999-12-31", "at=2024-01-02 03:04:05", "big"], data.Schema.FeatureNames);
        Assert.Equal(Math.Pow(2, 63) + 2048, RowsOf(data)[0][2]);
        Refused(() => DataReader.Read(Fixture("spark-times.parquet")), "date", "'none' (2 rows)");
    }

    [Fact]
    public void FolderNamesBecomeColumns()
    {
        DataSet data = DataReader.Read(Fixture("partitioned"), new() { Missing = MissingValues.Impute });
        Assert.Equal(["zone=(missing)", "zone=a b", "zone=c", "a", "b", "c"], data.Schema.FeatureNames);
        Holds(data, "1 0 0 0 -8 100; 0 1 0 1.5 0 -2; 0 1 0 0 0 0; 0 0 1 4 0.25 0", 7, 0.5, -1, 2);
    }

    [Fact]
    public void PartsComeInTheOrderOfTheirNumbersAndMustAgree()
    {
        File.Copy(Fixture("zstd.parquet"), folder["part.10.parquet"]);
        File.Copy(Fixture("partitioned/zone=c/part-0.parquet"), folder["part.2.parquet"]);
        folder.Write("_SUCCESS", "");
        Assert.Equal([2, 0.5, -1, 2, 7], DataReader.Read(folder.Root).Target.ToArray());

        File.Copy(Fixture("categorical.parquet"), folder["part.11.parquet"]);
        Refused(() => DataReader.Read(folder.Root), "part.11.parquet", "'k'");
    }

    [Fact]
    public void AChangedValueFailsThePageChecksum()
    {
        byte[] bytes = File.ReadAllBytes(Fixture("version2.parquet"));
        int lastOfB = bytes.AsSpan().IndexOf([.. BitConverter.GetBytes(0.25), .. BitConverter.GetBytes(-8.0)]);
        bytes[lastOfB] ^= 1;
        Refused(() => Read(bytes), "damaged");
    }

    [Fact]
    public void AParquetSchemaOfEndlessDepthIsRefused()
    {
        // In Thrift: a version, a list of 2^17 nodes that each have a name and one child, no rows and no row groups.
        byte[] node = [0x48, 1, (byte)'a', 0x15, 2, 0];
        byte[] nodes = [.. Enumerable.Repeat(node, 1 << 17).SelectMany(bytes => bytes)];
        byte[] footer = [0x15, 2, 0x19, 0xFC, 0x80, 0x80, 0x08, .. nodes, 0x16, 0, 0x19, 0x0C, 0];
        Refused(
            () => Read([.. "PAR1"u8, .. footer, .. BitConverter.GetBytes(footer.Length), .. "PAR1"u8]),
            "unsupported",
            "32 levels"
        );
    }

    [Theory]
    [InlineData("s", 1)]
    [InlineData("ms", 1e3)]
    [InlineData("us", 1e6)]
    [InlineData("ns", 1e9)]
    [InlineData("interval", 1e3)]
    public void AModelReadsEveryDurationInItsOwnUnit(string unit, double perSecond)
    {
        DataSet training = DataReader.Read(Fixture($"durations-{unit}.parquet"), new() { Ignore = ["tags"] });
        double[][] expected =
        [
            [perSecond],
            [90 * perSecond],
            [86_400 * perSecond],
        ];
        Assert.Equal(expected, RowsOf(training));
        Noted(training, "'wait' was read as a duration in");

        SavedModel saved = ModelOf(training);
        foreach (string other in Directory.GetFiles(Fixture(""), "durations-*"))
        {
            DataSet rows = saved.ReadRows(other);
            Assert.Equal(expected, RowsOf(rows));
            Assert.Empty(rows.Notes);
        }

        Noted(Predict("wait\n5\n", saved.Schema), "seconds, as in training");
    }

    [Fact]
    public void ATargetsDurationsAreScoredInTheModelsUnit()
    {
        var options = new ReadOptions { Ignore = ["tags"], Target = "wait" };
        SavedModel saved = ModelOf(DataReader.Read(Fixture("durations-s.parquet"), options));
        Assert.Equal([1, 90, 86_400], saved.ReadRows(Fixture("durations-ns.parquet")).Target.ToArray());
    }

    [Fact]
    public void AModelWithoutAUnitReadsTheCountsAsTheyAre()
    {
        DataSet rows = ModelOf(Read("wait,y\n1,2\n")).ReadRows(Fixture("durations-us.parquet"));
        Holds(rows, "1e6; 9e7; 8.64e10", 1, 2, 3);
        Noted(rows, "in microseconds. The model does not record its unit");
    }

    [Fact]
    public void PartsShareTheUnitOfTheFirst()
    {
        File.Copy(Fixture("durations-s.parquet"), folder["1.parquet"]);
        File.Copy(Fixture("durations-ns.parquet"), folder["2.parquet"]);
        DataSet data = DataReader.Read(folder.Root, new() { Ignore = ["tags"] });
        Holds(data, "1; 90; 86400; 1; 90; 86400", 1, 2, 3, 1, 2, 3);
    }

    [Theory]
    [InlineData("geometry.parquet", "place", "geometry or another type that is unsupported")]
    [InlineData("geo-1.parquet", "place", "geometry or another type that is unsupported")]
    [InlineData("encrypted-column.parquet", "a", "encrypted columns")]
    public void AnUnreadableColumnCanBeLeftOut(string file, string column, string cause)
    {
        Assert.DoesNotContain("damaged", Refused(() => DataReader.Read(Fixture(file)), cause, "--ignore").Message);
        Assert.Equal([0.5, -1, 2, 7], DataReader.Read(Fixture(file), new() { Ignore = [column] }).Target.ToArray());
    }

    [Fact]
    public void AnEncryptedFileIsCalledThat()
    {
        File.Copy(Fixture("encrypted.parquet"), folder["part"]);
        Refused(() => DataReader.Read(folder["part"]), "encrypted Parquet");
        Refused(() => DataReader.Read(folder.Root), "encrypted Parquet");
    }

    [Theory]
    [InlineData("_delta_log/0.json", "Delta")]
    [InlineData(".hoodie/hoodie.properties", "Hudi")]
    [InlineData("data/year=1/.hoodie_partition_metadata", "Hudi")]
    [InlineData("metadata/snap-1.avro", "Iceberg")]
    public void NoFolderInOrAboveALakeTableIsRead(string log, string kind)
    {
        Directory.CreateDirectory(folder["lake/table/data/year=1"]);
        File.Copy(Fixture("zstd.parquet"), folder["lake/table/data/year=1/part.parquet"]);
        Assert.Equal(4, DataReader.Read(folder["lake"]).Features.Rows);

        Directory.CreateDirectory(Path.GetDirectoryName(folder[$"lake/table/{log}"])!);
        folder.Write($"lake/table/{log}", "");
        foreach (string path in (string[])["lake", "lake/table", "lake/table/data/year=1/"])
            Refused(() => DataReader.Read(folder[path]), $"{kind} table");

        // Windows lets few users make a link.
        if (OperatingSystem.IsWindows())
            return;
        Directory.CreateSymbolicLink(folder["link"], folder["lake/table/data"]);
        Refused(() => DataReader.Read(folder["link"]), $"{kind} table");
    }
}
