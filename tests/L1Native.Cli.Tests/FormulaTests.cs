namespace L1Native.Cli.Tests;

public class FormulaTests : CommandTest
{
    private const string Curved = "fit ~a.csv --formula y~spline(x,4)*k+z";

    public FormulaTests() =>
        Write(
            "a.csv",
            "x,z,k,store,y\n"
                + string.Concat(
                    Enumerable
                        .Range(0, 240)
                        .Select(i =>
                            Invariant(
                                $"{i / 40.0},{Math.Sin(7 * i)},{"uv"[i % 2]},s{i % 12},{3 + Math.Sin(i / 40.0) + i % 2}\n"
                            )
                        )
                )
        );

    [Fact]
    public void APowerLawIsPredictedAndScoredInItsOwnUnits()
    {
        Write("b.csv", "area,price\n1,3\n2,12\n3,27\n4,48\n");
        Write("new.csv", "area,price\n10,301\n");

        string summary = Succeed("fit ~b.csv --formula log(price)~log(area) --lambda 1e-9 --out ~m.json").Out;
        JsonElement result = Json("predict ~m.json ~new.csv");

        Assert.Contains("for log(price)", summary);
        Assert.Contains("gives a median", summary);
        Near(
            [300, 1],
            [result.Numbers("predictions")[0], result.Number($"scores.{Score.MeanAbsoluteError.Name}")],
            1e-4
        );
    }

    [Fact]
    public void TheDefaultFitRanksTermsByTheDeviationOfTheirParts()
    {
        JsonElement fit = Json(Curved);
        JsonElement[] terms = fit.Items("terms");

        double[] sines = [.. Enumerable.Range(0, 240).Select(i => Math.Sin(i / 40.0))];
        double deviation = Math.Sqrt(sines.Average(sine => sine * sine) - Math.Pow(sines.Average(), 2));
        Assert.Equal(["spline(x, 4)", "k"], terms[..2].Select(term => term.Text("name")));
        Near(
            [deviation, 0.5, 4],
            [terms[0].Number("importance"), terms[1].Number("importance"), terms[0].Number("features")],
            0.01
        );
        Assert.Equal("y~spline(x,4)*k+z", fit.Text("formula"));
        Assert.Matches(@"spline\(x, 4\) +4 of 4 ", Succeed(Curved).Out);
    }

    [Fact]
    public void GroupsPenaltiesAndBoundsTakeTerms()
    {
        double[] CoefficientsWith(string options) => Json($"{Curved} {options}").Numbers("coefficients");

        JsonElement grouped = Json($"{Curved} --groups columns --lambda-ratio 0.8");
        Assert.Equal(["spline(x, 4)", "k", "z", "spline(x, 4):k"], grouped.Texts("groups").Distinct());
        Assert.All(grouped.Items("terms"), term => Assert.Equal(term.Number("features"), term.Number("kept")));
        Assert.Equal(4, CoefficientsWith("--lambda 9 --penalty spline(x,4)=0").Count(value => value != 0));
        Assert.Equal(new double[8], CoefficientsWith("--lambda 1e-4 --penalty k:spline(x,4)=inf")[^8..]);
        Assert.All(CoefficientsWith("--lambda 1e-4 --bound spline(x,4)=0:")[..4], value => Assert.True(value >= 0));
        Assert.Equal(1, CoefficientsWith("--lambda 9 --penalty spline(x,4)[2]=0").Count(value => value != 0));
        Refuse($"{Curved} --penalty x=0", "not a term. The terms are spline(x, 4), k, z");
    }

    [Theory]
    [InlineData("--fold-group store")]
    [InlineData("--fold-column store")]
    [InlineData("--fold-forward")]
    [InlineData("--loss gamma --relax")]
    [InlineData("--loss tukey --shape mcp")]
    public void ItWorksWithEveryKindOfFold(string options) =>
        Assert.Contains("k", Json($"{Curved} --count 12 {options}").Items("terms").Select(term => term.Text("name")));

    [Fact]
    public void ThePlotDrawsEachKeptCurve()
    {
        Succeed("fit ~a.csv --formula y~spline(x,4)+poly(z,2)+k --lambda 0.01 --penalty poly(z,2)=inf --plot ~p.svg");

        string picture = File.ReadAllText(PathOf("p.svg"));
        Assert.Contains("Part of the linear prediction", picture);
        Assert.Matches(@"spline\(x, 4\)\s*</text>", picture);
        Assert.DoesNotContain("poly(z, 2)", picture);
    }

    [Fact]
    public void CompareSetsProductsBesideTheirCopies()
    {
        string table = Succeed("compare ~a.csv --formula y~x*z*k --lambda 0.01 --repeat 1 --blas managed").Out;

        Assert.All(["parts", "dense", "sparse", "The answers agree"], word => Assert.Contains(word, table));
    }

    [Fact]
    public void TheOrderOfDatesIsAnOption()
    {
        Write("d.csv", "d,y\n01/02/2024,1\n01/03/2024,2\n");

        Refuse("fit ~d.csv --formula y~days(d) --lambda 0", "--date-order dmy");
        Near([1.0 / 29], Json("fit ~d.csv --formula y~days(d) --lambda 0 --date-order dmy").Numbers("coefficients"));
        Near([1], Json("fit ~d.csv --formula y~days(d) --lambda 0 --date-order mdy").Numbers("coefficients"));
    }
}
