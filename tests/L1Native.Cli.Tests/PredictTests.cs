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

    [Theory]
    [InlineData("logistic", "")]
    [InlineData("multinomial", "2,c\n2,c\n")]
    public void AClassThatTrainingLackedIsAnError(string loss, string more)
    {
        Write("b.csv", $"x,y\n0,a\n0,a\n1,b\n1,b\n{more}");
        Succeed($"fit ~b.csv --loss {loss} --lambda 0.01 --out ~model.json");

        // One row is right, one wrong, one of a new class with twice the weight, and one has no target.
        Write("new.csv", "x,w,y\n0,1,a\n0,1,b\n1,2,new\n1,5,\n");
        JsonElement scores = Json("predict ~model.json ~new.csv --weights w").GetProperty("scores");
        Near([0.75, 2, 1], [scores.Number("error"), scores.Number("rows"), scores.Number("unseenClassRows")]);
        Assert.Contains("never seen the class of 1 row", Succeed("predict ~model.json ~new.csv").Error);

        Write("new.csv", "x,y\n0,new\n");
        Assert.Equal(1, Json("predict ~model.json ~new.csv").GetProperty("scores").Number("error"));
    }

    [Fact]
    public void AClosingTotalKeepsItsPlaceAndIsNotScored()
    {
        Write("new.csv", "id,a,b,c,y\np,1,2,5,11\nq,3,-4,0,18\nTotal,4,-2,5,29\n");
        JsonElement predicted = Json("predict ~model.json ~new.csv");
        Assert.Equal(JsonValueKind.Null, predicted.Items("predictions").ElementAt(2).ValueKind);
        Assert.Equal(2, predicted.GetProperty("scores").Number("rows"));
    }

    [Fact]
    public void ExportTakesTimesOnlyForACoxModel()
    {
        Refuse("export ~model.json --times 1 --out ~m.onnx", "--loss cox");
        Write("b.csv", "x,e,t\n0,1,3\n1,1,1\n0,0,4\n1,1,5\n");
        Succeed("fit ~b.csv --loss cox --event e --lambda 0.01 --out ~model.json");
        Assert.Contains("last follow-up", Succeed("export ~model.json --times 2,9 --out ~m.onnx").Error);
        Assert.Contains("[2,9]", File.ReadAllText(PathOf("m.onnx")));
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
