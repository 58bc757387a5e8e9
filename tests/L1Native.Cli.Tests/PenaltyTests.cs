namespace L1Native.Cli.Tests;

public sealed class PenaltyTests : CommandTest
{
    public PenaltyTests()
    {
        Write("a.csv", Orthogonal);
        Write("groups.txt", "first\r\nsecond\r\nsecond\r\n\r\n");
    }

    [Theory]
    [InlineData("--lower 0", 2, 0, 0)]
    [InlineData("--lower -0.1 --upper 1.5", 1.5, -0.1, 0)]
    [InlineData("--lower 0 --bound B=-0.25: --bound a=-inf:1", 1, -0.25, 0)]
    [InlineData("--shape mcp", 3, -0.75, 0)]
    [InlineData("--shape mcp --concavity 5", 2.5, -0.625, 0)]
    [InlineData("--shape scad --concavity 4", 2.5, -0.5, 0)]
    [InlineData("--relax 0", 3, -1, 0)]
    [InlineData("--relax 0.5", 2.5, -0.75, 0)]
    [InlineData("--groups columns", 2, -0.5, 0)]
    [InlineData("--groups ~groups.txt --group-ratio 0", 2, -0.5, 0)]
    public void OptionsGiveTheClosedForm(string options, double a, double b, double c) =>
        Near([a, b, c], Json($"fit ~a.csv --lambda 1 {options}").Numbers("coefficients"));

    [Fact]
    public void AGroupShrinksAsAWholeAndIsNamed()
    {
        double kept = 1 - Math.Sqrt(2) / double.Hypot(2, 0.5);
        JsonElement fit = Json("fit ~a.csv --lambda 1 --groups ~groups.txt");
        Near([2, -kept, kept / 2], fit.Numbers("coefficients"));
        Assert.Equal(["first", "second", "second"], fit.Texts("groups"));

        Assert.Contains("2 of 2 kept: first", Succeed("fit ~a.csv --lambda 1 --groups ~groups.txt").Out);
        Assert.Contains("+second", Succeed("path ~a.csv --groups ~groups.txt --plot ~path.svg").Out);
    }

    [Fact]
    public void ACategoryEntersWithAllItsLevels()
    {
        Write("b.csv", "x,colour,y\n1,red,5\n2,red,6\n1,blue,1\n3,blue,2\n2,green,2.5\n3,green,3\n");
        Assert.Equal(1, Json("fit ~b.csv --lambda-ratio 0.9").Number("nonzeros"));
        Assert.Equal(3, Json("fit ~b.csv --lambda-ratio 0.9 --groups columns").Number("nonzeros"));
    }

    [Fact]
    public void AMarkOfGapsIsAGroupOfItsOwn()
    {
        Write("gaps.csv", "x,colour,y\n1,red,5\nNA,red,6\n1,blue,1\n3,blue,2\n");
        JsonElement fit = Json("fit ~gaps.csv --lambda 0.1 --missing impute --groups columns");
        Assert.Equal(["x", "colour", "colour", fit.Texts("features")[^1]], fit.Texts("groups"));
    }

    [Fact]
    public void CrossValidationChoosesTheBlend()
    {
        JsonElement fit = Json($"fit {Diabetes} --count 12 --relax");
        JsonElement best = fit.GetProperty("crossValidation")
            .GetProperty("points")
            .EnumerateArray()
            .MinBy(point => point.Number("score"));
        Assert.Equal(best.Number("relax"), fit.Number("relax"));
        Assert.InRange(fit.Number("relax"), 0, 0.75);
    }

    [Fact]
    public void SolveHoldsBounds()
    {
        Succeed("generate --columns 128 --out ~problem.json");
        double[] x = Json("solve ~problem.json --lower 0 --upper 0.5 --bound 3=0:0").Numbers("coefficients");
        Assert.Equal((0, 0.5, 0), (x.Min(), x.Max(), x[2]));
    }

    [Theory]
    [InlineData("fit ~a.csv --lower 1", "allows 0")]
    [InlineData("fit ~missing.csv --bound a=1:2", "allows 0")]
    [InlineData("fit ~a.csv --bound a=0", "two bounds")]
    [InlineData("fit ~a.csv --bound z=0:1", "--bound names 'z'")]
    [InlineData("fit ~a.csv --groups ~a.csv", "5 labels, but the data has 3 features")]
    [InlineData("fit ~a.csv --groups columns --lower 0", "Groups cannot be combined with bounds")]
    [InlineData("path ~a.csv --relax", "not cross-validated")]
    public void BadOptionsAreRefusedByName(string command, string words) => Refuse(command, words);

    [Fact]
    public void AColumnThatIsLeftOutTakesItsGapMarkerWithIt()
    {
        Write("gaps.csv", "a,b,y\n1,1,1\nNA,2,9\n3,4,2\nNA,3,8\n2,5,1\n");
        JsonElement fit = Json("fit ~gaps.csv --missing impute --lambda 0.01 --penalty a=inf");
        Assert.Equal(["b"], fit.Texts("features").Where((_, place) => fit.Numbers("coefficients")[place] != 0));
        Assert.Contains("a=(missing)", fit.Texts("features"));
    }
}
