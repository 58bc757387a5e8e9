namespace L1Native.IO.Tests;

public sealed class ImputationTests : IDisposable
{
    private const string Gappy = "a,g,b,w,y\n1,u,5,1,1\n4,,6,2,2\nNA,v,7,5,3\n100,u,8,1,\n";

    private static readonly ReadOptions Impute = new() { Missing = MissingValues.Impute };

    private readonly Folder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(false, 1000)]
    [InlineData(true, 4)]
    public void AGapGetsTheWeightedMeanOfTheKeptRowsAndAMarker(bool singlePrecision, int blockEntries)
    {
        DataSet data = Read(
            Gappy,
            Impute with
            {
                Weights = "w",
                SinglePrecision = singlePrecision,
                BlockEntries = blockEntries,
            }
        );

        Assert.Equal(["a", "g=(missing)", "g=u", "g=v", "b", "a=(missing)"], data.Schema.FeatureNames);
        Holds(data, "1 0 1 0 5 0; 4 1 0 0 6 0; 3 0 0 1 7 1", 1, 2, 3);
        Noted(data, "Dropped 1 row of 4");
    }

    [Fact]
    public void ASavedModelImputesWithItsTrainingMeans()
    {
        DataSchema schema = SavedAndLoaded(Read(Gappy, Impute with { Weights = "w" }).Schema, expectedVersion: 2);

        const string Rows = "a,g,b\n,v,1\n9,,\n,,\n";
        Holds(Predict(Rows, schema), "3 0 0 1 1 1; 9 1 0 0 6.5 0; 3 1 0 0 6.5 1");
        Holds(Predict(Rows + "2,u,2\n", schema, new() { Missing = MissingValues.Drop }), "2 0 1 0 2 0");
    }

    [Fact]
    public void AModelThatDoesNotImputeKeepsTheFirstVersionAndRefusesGaps()
    {
        DataSchema schema = SavedAndLoaded(Read("a,b,y\n1,2,3\n").Schema, expectedVersion: 1);
        Refused(() => Predict("a,b\n1,\n", schema, Impute), "line 2", "fit the model with --missing impute");
    }

    [Fact]
    public void TheMeansOweNothingToTheTargets()
    {
        string Table(int slope) => "a,y\n" + Lines(30, i => $"{(i % 4 == 0 ? "" : i * i)},{slope * i}");
        Assert.Equal(RowsOf(Read(Table(1), Impute)), RowsOf(Read(Table(-7), Impute)));
    }

    [Theory]
    [InlineData("holed.npy", false)]
    [InlineData("holed.npz", true)]
    public void AMatrixIsImputedInItsOwnStorage(string name, bool isSparse)
    {
        DataSet data = DataReader.Read(Fixture(name), Impute with { TargetFile = Fixture("y.npy") });

        Assert.Equal(isSparse, data.Features is SparseOperator);
        Assert.Equal([0, 0, -8.0 / 3, -8], RowsOf(data).Select(row => row[1]));
        Assert.Equal([0, 0, 1, 0], RowsOf(data).Select(row => row[3]));
        Assert.Equal("x2=(missing)", data.Schema.FeatureNames[3]);
    }

    [Fact]
    public void SparseTextStaysSparse()
    {
        DataSet libsvm = Read("1 1:6\n2 1:nan 2:1\n3 2:1\n", Impute with { BlockEntries = 2 }, "a.svm");
        Holds(libsvm, "6 0 0; 3 1 1; 0 1 0", 1, 2, 3);
        Assert.Equal(5, libsvm.Features.StoredEntries);

        DataSet table = Read("a,g,y\n" + Lines(300, i => $"{(i == 7 ? "" : 2)},g{i % 60},{i}"), Impute);
        Assert.Equal(601, table.Features.StoredEntries);
        Assert.Equal((2, 1), (RowsOf(table)[7][0], RowsOf(table)[7][^1]));
    }

    [Fact]
    public void AConstantColumnStaysConstant() =>
        Assert.All(RowsOf(Read("a,y\n0.1,1\n0.1,2\n0.1,3\n,4\n", Impute)), row => Assert.Equal(0.1, row[0]));

    [Theory]
    [InlineData("\"means\": [1], \"marked\": [1]", "marked[0]")]
    [InlineData("\"means\": [1], \"marked\": []", "do not make the 2 features")]
    public void ABrokenImputationIsRefused(string fields, string words)
    {
        string schema = "{\"featureCount\": 2, \"imputation\": {" + fields + "}}";
        string model = $$"""
            {"version": 2, "loss": {"kind": "squared"}, "lambda": 0, "intercept": 0, "coefficients": [1, 2],
             "schema": {{schema}}}
            """;
        Refused(() => SavedModel.Load(folder.Write("m.json", model)), words);
    }

    private DataSchema SavedAndLoaded(DataSchema schema, int expectedVersion)
    {
        var model = new RegressionModel(Loss.Squared, 0, new double[schema.FeatureCount], 0);
        new SavedModel(model, schema).Save(new OutputFile(folder["m.json"]));
        Assert.Contains($"\"version\": {expectedVersion}", File.ReadAllText(folder["m.json"]));
        return SavedModel.Load(folder["m.json"]).Schema;
    }
}
