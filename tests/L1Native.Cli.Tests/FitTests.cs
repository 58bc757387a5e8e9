namespace L1Native.Cli.Tests;

public sealed class FitTests : CommandTest
{
    public FitTests() => Write("a.csv", Orthogonal);

    [Theory]
    [InlineData("--lambda 1", 2, -0.5, 0, 10)]
    [InlineData("--lambda-ratio 0.5", 1.5, -0.25, 0, 10)]
    [InlineData("--lambda 1 --no-standardize", 2, -0.75, 0, 10)]
    [InlineData("--lambda 1 --no-intercept", 2, -0.5, 0, 0)]
    [InlineData("--lambda 2 --l1-ratio 0.5", 1, -0.25, 0, 10)]
    [InlineData("--lambda 1 --penalty C=0 --penalty a=inf", 0, -0.5, 0.5, 10)]
    [InlineData("--lambda 1 --penalty-factors ~factors.txt", 1, -0.5, 0.25, 10)]
    [InlineData("--lambda 1 --solver pgn2cm --tolerance 1e-9", 2, -0.5, 0, 10)]
    [InlineData("--lambda 1 --solver hpgncm --tolerance 1e-9", 2, -0.5, 0, 10)]
    [InlineData("--lambda 1 --loss huber --delta 100", 2, -0.5, 0, 10)]
    [InlineData("--lambda=1 --float32 --blas managed --threads 1 --repeat 3", 2, -0.5, 0, 10)]
    public void OptionsGiveTheClosedForm(string options, double a, double b, double c, double intercept)
    {
        Write("factors.txt", "2\n1\n0.25\n");
        JsonElement fit = Json($"fit ~a.csv {options}");
        Near([a, b, c, intercept], [.. fit.Numbers("coefficients"), fit.Number("intercept")]);
    }

    [Fact]
    public void JsonDescribesTheFit()
    {
        JsonElement fit = Json("fit ~a.csv --lambda 1");
        Assert.Equal(
            ("converged", "convex", "squared", "y"),
            (fit.Text("status"), fit.Text("certificate.kind"), fit.Text("loss.kind"), fit.Text("target"))
        );
        Assert.Equal(["a", "b", "c"], fit.Texts("features"));
        Near(
            [2.25 / 2 + 3, 1, 3, 2, 4, 1 - 2.25 / 13.25],
            [.. "objective lambda lambdaMax nonzeros rows explainedDeviance".Split().Select(name => fit.Number(name))]
        );
        Assert.InRange(fit.Number("residual"), 0, fit.Number("tolerance"));
        Assert.True(fit.Number("seconds") > 0 && fit.Number("work.operatorProducts") > 0);
    }

    [Fact]
    public void TheGapIsANumberWhereThereIsAProofAndOtherwiseNull()
    {
        Assert.InRange(Json("fit ~a.csv --lambda 1").Number("certificate.gap"), 0, 1e-12);
        Assert.Equal(
            JsonValueKind.Null,
            Json("fit ~a.csv --lambda 0").GetProperty("certificate").GetProperty("gap").ValueKind
        );
        Assert.Contains("above the true minimum", Succeed("fit ~a.csv --lambda 1").Out);
        Assert.DoesNotContain("true minimum", Succeed("fit ~a.csv --lambda 0").Out);
    }

    [Fact]
    public void ColumnsTakeTheirRoles()
    {
        Write("b.csv", "y;id;x, y;a;w;o\n5,5;1;7;1;1;1\n-1,5;2;8;-1;1;0\n99;3;9;5;0;0\n7;4;1;NA;1;0\n");
        Outcome fit = Succeed(
            "fit ~b.csv --lambda 1 --target y --ignore 2,3 --weights w --offset o --missing drop "
                + "--delimiter semicolon --decimal , --header --json"
        );
        Near(
            [2, 1.5, 1],
            [.. fit.Json.Numbers("coefficients"), fit.Json.Number("intercept"), fit.Json.Number("droppedRows")]
        );
        Assert.Contains("Note:", fit.Error);
    }

    [Fact]
    public void ANameMayHoldACommaOrStartWithAnAt()
    {
        Write("b.csv", "\"p,q\",@y,r\n1,2,3\n2,4,1\n");
        Assert.Equal(["r"], Json(@"fit ~b.csv --lambda 1 --target @y --ignore p\,q").Texts("features"));
    }

    [Fact]
    public void APenaltyReachesAllOfAColumnsCategoriesOrOne()
    {
        Write("b.csv", "x,kind,y\n1,1,1\n2,2,5\n3,3,2\n4,1,2\n5,2,6\n6,3,4\n");
        Assert.Equal([true, false, false, false], Kept("kind=inf"));
        Assert.False(Kept("kind=2=inf")[2]);
        Assert.True(Kept("kind=1=inf")[2]);

        bool[] Kept(string penalty) =>
            [
                .. Json($"fit ~b.csv --lambda 0.01 --categorical kind --penalty {penalty}")
                    .Numbers("coefficients")
                    .Select(value => value != 0),
            ];
    }

    [Fact]
    public void UsersFoldsGiveTheScoresWorkedOutByHand()
    {
        // At so large a lambda each fold predicts the other's mean, 2 or 6, so the residuals are 3 and 5 in size.
        Write("b.csv", "x,part,y\n0,p,1\n1,p,3\n0,q,5\n1,q,7\n");
        Write("lambdas.txt", "100\n50\n");
        JsonElement validation = Json("fit ~b.csv --fold-column part --lambdas ~lambdas.txt").At("crossValidation");
        Assert.Equal(2, validation.Number("folds"));
        Near(
            [100, 8.5, 50, 8.5],
            [.. validation.Items("points").SelectMany(point => new[] { point.Number("lambda"), point.Number("score") })]
        );
    }

    [Fact]
    public void CrossValidationChoosesTheLowestScore()
    {
        JsonElement fit = Json("fit DIABETES --folds 5 --count 30");
        JsonElement[] points = fit.Items("crossValidation.points");
        Assert.Equal(points.MinBy(point => point.Number("score")).Number("lambda"), fit.Number("lambda"));
        Assert.True(fit.Number("crossValidation.oneStandardErrorLambda") > fit.Number("crossValidation.bestLambda"));
        Assert.NotEqual(
            points[5].Number("score"),
            Json("fit DIABETES --folds 5 --count 30 --seed 1").Items("crossValidation.points")[5].Number("score")
        );
        string summary = Succeed("fit DIABETES --folds 5 --count 30").Out;
        Assert.Contains("the best in 5-fold cross-validation", summary);
        Assert.Contains(
            Invariant(
                $"--lambda {fit.Number("crossValidation.oneStandardErrorLambda"):g6} scores within one standard error"
            ),
            summary
        );
    }

    [Fact]
    public void AShortenedPathTableGivesEachFeatureItsOwnLambda()
    {
        // The correlations are 3, -2 and 0.5. At lambda 2.5 the first explains 9 - 2.5^2 of a variance of 13.25.
        Write("b.csv", Orthogonal);
        Write("lambdas.txt", "3\n2.5\n2.2\n1.9\n1.5\n1\n0.4\n0.1\n");
        string table = Succeed("path ~b.csv --lambdas ~lambdas.txt --top 5").Out;
        Assert.Matches(@" 2\.5 +1 +20\.8% .*\+a\n +1\.9 +2 .*\+b\n +0\.4 +3 .*\+c\n +0\.1 +3 ", table);
    }

    [Fact]
    public void TheSummaryRanksByEffectAndNotByCoefficient()
    {
        Write("b.csv", Orthogonal.Replace(",2,", ",200,").Replace(",-2,", ",-200,"));
        Outcome fit = Succeed("fit ~b.csv --lambda 0.25 --top 2");
        Assert.Matches(
            @"\n  a +2\.75 +2\.75  #{20}\n  b +-0\.00875 +1\.75  #{13}\n  \(intercept\) +10\n  and 1 more",
            fit.Out
        );
        Assert.Contains("global minimum", fit.Out);
        Assert.StartsWith("Solved in", fit.Error);
    }

    [Fact]
    public void ARobustFitNamesItsOutliersAndClaimsNoGlobalMinimum()
    {
        WriteOutliers("b.csv");
        string summary = Succeed("fit ~b.csv --loss student-t --lambda 0.001").Out;
        Assert.Contains("2 rows discounted, at the file's lines 6, 23\n", summary);
        Assert.Matches("nu = .*estimated", summary);
        Assert.Contains("best found", summary);
        Assert.DoesNotContain("global", summary);
        JsonElement fit = Json("fit ~b.csv --loss student-t --nu 0.5 --lambda 0.001");
        Assert.Equal(
            [(3, 6), (20, 23)],
            fit.Items("outliers").Select(outlier => (outlier.Number("row"), outlier.Number("line")))
        );
        Assert.Equal(0.5, fit.Number("loss.nu"));
    }

    [Fact]
    public void AStartIsWhereTheSolverBegins()
    {
        Write("start.txt", "1\n1\n1\n7\n");
        JsonElement fit = Run("fit ~a.csv --lambda 1 --start ~start.txt --max-iterations 0 --json").Json;
        Near([1, 1, 1, 7], [.. fit.Numbers("coefficients"), fit.Number("intercept")]);
    }

    [Fact]
    public void APathFollowsTheClosedForm()
    {
        JsonElement[] points = Json("path ~a.csv --count 3 --min-ratio 0.01 --out ~path.csv").Items("points");
        Near([3, 0.3, 0.03], [.. points.Select(point => point.Number("lambda"))]);
        Assert.Empty(points[0].Items("indices"));
        Assert.Equal([0, 1, 2], points[1].Numbers("indices"));
        Near([2.7, -0.85, 0.2], points[1].Numbers("values"));
        string[][] rows = ReadCsv("path.csv");
        Assert.Equal(
            ["feature", "(intercept)", "(intercept)", "a", "b", "c", "(intercept)", "a", "b", "c"],
            rows.Select(row => row[2])
        );
        Near([10, 2.97, -0.985, 0.47], [.. rows[^4..].Select(row => Parse(row[3]))]);
        Assert.Matches(@"0\.3 +3 .*converged +\+a, \+b, \+c\n", Succeed("path ~a.csv --count 3 --min-ratio 0.01").Out);
    }

    [Fact]
    public void NamesStayText()
    {
        Write("b.csv", Orthogonal.Replace("a,b,c,y", "=1+1,b\u001B[2J,c,y\u0007"));
        Assert.All(
            [Succeed("fit ~b.csv --lambda 0.1").Out, Succeed("path ~b.csv --count 2 --out ~path.csv").Out],
            text =>
            {
                Assert.Contains(@"b\u001B[2J", text);
                Assert.DoesNotContain(text, c => char.IsControl(c) && c != '\n');
            }
        );
        Assert.Contains("'=1+1", ReadCsv("path.csv").Select(row => row[2]));
        Assert.Equal("b\u001B[2J", Json("fit ~b.csv --lambda 0.1").Texts("features")[1]);
    }

    [Fact]
    public void TheLocalePlaysNoPart()
    {
        string expected = Succeed("fit DIABETES --lambda 1.5").Out;
        CultureInfo.CurrentCulture = new("")
        {
            NumberFormat = new()
            {
                NumberDecimalSeparator = ",",
                NumberGroupSeparator = ".",
                NegativeSign = "~",
            },
        };
        Assert.Equal(expected, Succeed("fit DIABETES --lambda 1.5").Out);
    }

    [Fact]
    public void TheGapReachesEveryCommandThatSolves()
    {
        JsonElement fit = Json("fit DIABETES --lambda 0.1 --gap 1e-12");
        Assert.InRange(fit.Number("certificate.gap"), 0, 1e-12 * fit.Number("objective"));
        Refuse("path DIABETES --gap 2", "between 0 and 1");
        Refuse("fit DIABETES --gap 1e-3 --tolerance 1e-3", "--tolerance");
    }

    [Fact]
    public void TheShareExplainedBesideForcedColumnsIsNotCalledRSquared()
    {
        Assert.Contains("that the forced ones leave", Succeed("fit DIABETES --lambda 1 --penalty bmi=0").Out);
        Assert.Contains("R-squared 0.0000", Succeed("fit DIABETES --lambda 1000").Out);
    }

    [Fact]
    public void AFarCellIsNamedByItsLine()
    {
        IEnumerable<string> rows = Enumerable
            .Range(0, 100)
            .Select(i => Invariant($"{(i == 5 ? 99999 : i % 7)},{i % 3},{(1 + i % 7) * (1 + i % 3)}\n"));
        Write("counts.csv", "Counts\nsize,kind,y\n" + string.Concat(rows));
        Assert.Contains("line 8, column 'size'", Succeed("fit ~counts.csv --loss poisson").Error);
    }
}
