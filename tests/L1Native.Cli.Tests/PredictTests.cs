namespace L1Native.Cli.Tests;

public sealed class PredictTests : CommandTest
{
    public PredictTests()
    {
        Write("a.csv", Orthogonal);
        Succeed("fit ~a.csv --lambda 1 --out ~model.json");
    }

    [Fact]
    public void ColumnsAreMatchedByName()
    {
        Write("new.csv", "c,note,B,a\n5,hello,2,1\n0,there,-4,3\n");
        Near([11, 18], Json("predict ~model.json ~new.csv").Numbers("predictions"));
        Assert.Equal("", Succeed("predict ~model.json ~new.csv --out ~p.csv").Out);
        Assert.Equal(File.ReadAllText(PathOf("p.csv")), Succeed("predict ~model.json ~new.csv").Out);
        Near([11, 18], [.. ReadCsv("p.csv")[1..].Select(row => Parse(row[0]))]);
    }

    [Fact]
    public void DroppedRowsKeepTheirPlaces()
    {
        Write("new.csv", "a,b,c\n1,NA,0\n1,2,0\nNA,2,0\n");
        Refuse("predict ~model.json ~new.csv", "line 2");
        Succeed("predict ~model.json ~new.csv --missing drop --out ~p.csv");
        Assert.Equal([false, true, false, true], ReadCsv("p.csv").Select(row => row[0] == "NA"));
        Assert.Equal(
            [true, false, true],
            Json("predict ~model.json ~new.csv --missing drop")
                .Items("predictions")
                .Select(item => item.ValueKind == JsonValueKind.Null)
        );
    }

    [Fact]
    public void LogisticGivesProbabilitiesAndLabels()
    {
        Write("b.csv", "x,sick\n0,no\n0,no\n0,no\n0,yes\n1,no\n1,yes\n1,yes\n1,yes\n1,yes\n");
        Write("new.csv", "x\n0\n1\n");
        Assert.Contains("'yes' against 'no'", Succeed("fit ~b.csv --loss logistic --lambda 0 --out ~model.json").Out);
        JsonElement predicted = Json("predict ~model.json ~new.csv --out ~p.csv");
        Near([0.25, 0.8], predicted.Numbers("probabilities"));
        Assert.Equal(["no", "yes"], predicted.Texts("labels"));
        Assert.Equal("yes", predicted.Text("positiveLabel"));
        Assert.Equal(["label", "no", "yes"], ReadCsv("p.csv").Select(row => row[1]));
    }

    [Fact]
    public void PoissonGivesMeansWithTheirOffsets()
    {
        Write("b.csv", "x,o,count\n0,0,1\n0,0,3\n1,0,4\n1,0,8\n");
        Write("new.csv", "x,o\n0,0\n1,1\n");
        Succeed("fit ~b.csv --loss poisson --offset o --lambda 0 --out ~model.json");
        Near([2, 6 * Math.E], Json("predict ~model.json ~new.csv").Numbers("predictions"));
    }

    [Fact]
    public void BadInputIsNamed()
    {
        Write("new.csv", "a,c\n1,2\n");
        Refuse("predict ~model.json ~new.csv", "'b'");
        Refuse("predict ~a.csv ~model.json", "a.csv");
        Refuse("predict ~model.json ~a.csv --out ~model.json", "also an input");
    }
}
