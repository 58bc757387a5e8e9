namespace L1Native.IO.Tests;

/// <summary>No row may shift against its prediction, or against its values in another file.</summary>
public sealed class RowPlaceTests : IDisposable
{
    private static readonly DataSchema TwoColumns = Read("a,k,y\n1,2,3\n").Schema;
    private static readonly DataSchema OneColumn = Read("a,y\n1,2\n").Schema;

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a,k\n1,0\n,\n2,0\n", 3, 0, 2)]
    [InlineData("a,k\n,\n1,0\n\"\",\"\"\n\n2,0\n,\n\n", 5, 1, 3)]
    [InlineData(",\n1,0\n2,0\n", 3, 1, 2)]
    [InlineData("a\tk\n1\t0\n\t\n2\t0\n", 3, 0, 2)]
    [InlineData("a,k\n,\n,\n", 2)]
    public void AnEmptyRowHasAPlaceAmongThePredictions(string text, int rows, params int[] kept) =>
        HasPlaces(text, TwoColumns, rows, kept);

    [Theory]
    [InlineData("a\n1\n\"\"\n2\n", 3, 0, 2)]
    [InlineData("a\n1\n\n\n2\n\n\n", 4, 0, 3)]
    [InlineData("a\n\n1\n\n2\n\n3\n", 3, 0, 1, 2)]
    public void InOneColumnABlankLineIsARowUnlessItClosesTheFileOrFollowsEveryRow(
        string text,
        int rows,
        params int[] kept
    ) => HasPlaces(text, OneColumn, rows, kept);

    [Fact]
    public void ALongFileKeepsItsEmptyRows()
    {
        string text = "a,k\n" + Lines(200_000, i => $"{(i % 50_000 == 9 ? "," : $"{i},1")}");
        DataSet data = DataReader.ReadForPrediction(folder.Write("a.csv", text), TwoColumns);

        double[] firstColumn = new double[data.Features.Rows];
        data.Features.Apply([1, 0], firstColumn);
        Assert.Equal(4, data.DroppedRows);
        Assert.Equal(SourceRows(data).Select(row => (double)row), firstColumn);
    }

    [Theory]
    [InlineData("a\n1\n\"\"\n3\n4\n", "y\n10\n20\n\"\"\n40\n", "1; 4", "10 40")]
    [InlineData("a\n1\n\n3\n4\n", "10\n20\n\n40\n", "1; 4", "10 40")]
    [InlineData("a,b\n1,1\n3,3\n,\n,\n", "10\n30\n", "1 1; 3 3", "10 30")]
    [InlineData("a,b\n1,1\n,\n3,3\n", "10\n30\n", "1 1; 3 3", "10 30")]
    [InlineData("a,b\n1,1\n3,3\n4,4\n", "10\n30\n\n40\n", "1 1; 3 3; 4 4", "10 30 40")]
    [InlineData("a,b\n1,1\n3,3\n", "0\n10\n30\n", "1 1; 3 3", "10 30")]
    public void TwoFilesLineUp(string features, string target, string rows, string expected) =>
        Holds(
            Read(features, new() { TargetFile = folder.Write("y.csv", target), Missing = MissingValues.Drop }),
            rows,
            Array.ConvertAll(expected.Split(' '), Number)
        );

    [Theory]
    [InlineData("1.234\n2.125\n")]
    [InlineData("1,234\n2,125\n")]
    public void ThreeDecimalsInOneColumnAreDecimals(string target) =>
        Holds(Read("a\n1\n2\n", new() { TargetFile = folder.Write("y.txt", target) }), "1; 2", 1.234, 2.125);

    [Fact]
    public void GapsThatDoNotLineUpAreRefused()
    {
        var options = new ReadOptions { TargetFile = folder.Write("y.csv", "y\n10\n20\n\"\"\n40\n") };
        Refused(() => Read("a\n1\n\"\"\n3\n4\n", options), "a.csv, line 3", "empty");
        Refused(() => Read("a\n1\n2\n3\n4\n", options), "y.csv, line 4", "missing");
        Refused(
            () => Read("a\n1\n\"\"\n\"\"\n3\n4\n", options with { Missing = MissingValues.Drop }),
            "expected 5 entries"
        );
    }

    [Fact]
    public void AMatrixTakesItsWeightsOffsetsAndFoldsFromFiles()
    {
        var options = new ReadOptions
        {
            TargetFile = Fixture("y.npy"),
            WeightsFile = folder.Write("w.txt", "1\nNA\n3\n4\n"),
            OffsetFile = Fixture("y.mtx"),
            FoldFile = folder.Write("f.txt", "west\neast\neast\nnorth\n"),
            Missing = MissingValues.Drop,
        };
        DataSet data = DataReader.Read(Fixture("csr.npz"), options);

        Assert.Equal([1, 3, 4], data.Weights!.Value.ToArray());
        Assert.Equal([0.5, 2, 7], data.Offsets!.Value.ToArray());
        Assert.Equal([2, 0, 1], data.Folds!.Value.ToArray());
        Refused(
            () =>
                DataReader.Read(
                    Fixture("csr.npz"),
                    options with
                    {
                        WeightsFile = folder.Write("v.txt", "w\n1\n1\n-1\n1\n"),
                    }
                ),
            "v.txt, line 4",
            "negative"
        );
        Assert.Throws<ArgumentException>(() => Read("a,w\n1,2\n", options with { Weights = "w" }));
    }

    [Theory]
    [InlineData("u,p\n", 1)]
    [InlineData("u,p\nv,q\n", 2)]
    [InlineData("new,p\nv,q\n", 2)]
    [InlineData("g,h\nv,q\n", 1)]
    public void TextWithoutAHeaderKeepsItsFirstRow(string text, int rows) =>
        Assert.Equal(rows, Predict(text, Read("g,h,y\nu,p,1\nv,q,2\n").Schema).Features.Rows);

    [Theory]
    [InlineData("rare,p,yes\nv,q,no\nv,p,yes\nv,q,no\n")]
    [InlineData("u,,,yes\nv,1,2,no\nu,3,4,yes\nv,5,6,no\n")]
    public void TrainingWithoutAHeaderKeepsAnOddFirstRow(string text) =>
        Assert.Equal(4, Read(text, new() { TargetIsLabels = true, Missing = MissingValues.Impute }).Features.Rows);

    private static void HasPlaces(string text, DataSchema schema, int rows, int[] kept)
    {
        foreach (int chunkLength in new[] { 1, 4096 })
        {
            DataSet data = Predict(text, schema, new() { ChunkLength = chunkLength });
            Assert.Equal(kept, SourceRows(data));
            Assert.Equal(rows, data.Features.Rows + data.DroppedRows);
        }
    }
}
