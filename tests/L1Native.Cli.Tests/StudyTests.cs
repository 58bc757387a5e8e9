using System.Text.RegularExpressions;

namespace L1Native.Cli.Tests;

public sealed class StudyTests : CommandTest
{
    private const string Study = "fit DIABETES --count 20 --l1-ratio 0.5,1 --holdout 0.4 --nested --stability 20";

    [Fact]
    public void TheSummaryAndTheJsonTellOfEachStudy()
    {
        JsonElement fit = Json(Study);
        JsonElement bmi = fit.Items("holdout.intervals").Single(interval => interval.Text("feature") == "bmi");
        JsonElement best = fit.Items("crossValidation.l1Ratios").MinBy(ratio => ratio.Number("score"));
        Assert.Equal(best.Number("l1Ratio"), fit.Number("l1Ratio"));
        Assert.Equal(177, fit.Number("holdout.rows"));
        Assert.InRange(bmi.Number("estimate"), bmi.Number("low"), bmi.Number("high"));
        Assert.InRange(bmi.Number("low"), 1, 6);
        Assert.InRange(2 * fit.Number("nested.score") / fit.Number("holdout.scores.mse"), 0.7, 1.4);
        Assert.Equal(
            (10, 2, 0.8),
            (fit.Numbers("stability").Length, fit.Number("stabilitySize"), fit.Number("expectedFalseChoices"))
        );

        string summary = Succeed($"{Study} --plot ~fit.svg").Out;
        Assert.Contains(Invariant($"{bmi.Number("low"):g4} to {bmi.Number("high"):g4}"), summary);
        Assert.Contains(Invariant($"Nested     deviance {2 * fit.Number("nested.score"):g4} +/- "), summary);
        Assert.Contains("Holdout    on 177 rows that the fit never saw: deviance", summary);
        Assert.Contains("at most 0.8 of such features are false choices", summary);
        Assert.Contains("at most 0.8 false", File.ReadAllText(PathOf("fit.svg")));
    }

    /// <summary>Noise in more columns than rows can be fitted perfectly, and predicts nothing.</summary>
    [Theory]
    [InlineData("--lambda-ratio 0.05")]
    [InlineData("--lambdas ~lambdas.txt")]
    public void TheRocCurveOfNoiseIsNotPerfect(string choice)
    {
        var random = new Random(1);
        string Row(int i) => string.Join(',', Enumerable.Range(0, 200).Select(_ => random.Next(100)).Append(i % 2));
        Write("noise.csv", string.Join('\n', Enumerable.Range(0, 60).Select(Row)));
        Write("lambdas.txt", "0.01\n0.009\n");
        Succeed($"fit ~noise.csv --loss logistic {choice} --plot ~fit.svg --out ~model.json");

        Assert.Equal(1, Json("predict ~model.json ~noise.csv").Number("scores.auc"));
        Assert.InRange(
            Parse(Regex.Match(File.ReadAllText(PathOf("fit.svg")), @"area (\d\.\d+)").Groups[1].Value),
            0.25,
            0.75
        );
    }

    [Fact]
    public void AFitThatHasNoFoldsIsStillDrawn()
    {
        Write("rare.csv", "x,y\n1,no\n2,no\n3,yes\n4,no\n");
        Assert.Contains("no ROC", Succeed("fit ~rare.csv --loss logistic --lambda 0.01 --plot ~fit.svg").Error);
        Assert.DoesNotContain("ROC", File.ReadAllText(PathOf("fit.svg")));
        Succeed("fit ~rare.csv --loss logistic --lambda 100 --plot ~fit.svg");
        Assert.Contains("no coefficients", File.ReadAllText(PathOf("fit.svg")));
        Refuse("fit ~rare.csv --loss logistic --lambda 1 --predictions ~out.csv", "leave out the out-of-fold");
    }

    /// <summary>With a fold for each row and no features, a row's prediction is the mean of the others.</summary>
    [Fact]
    public void OutOfFoldPredictionsLineUpWithTheFile()
    {
        Write("few.csv", "x,y\n1,3\nNA,100\n2,6\n4,12\n3,0\n");
        Succeed("fit ~few.csv --missing drop --lambda 1000 --predictions ~out.csv");
        string[] lines = [.. ReadCsv("out.csv").Select(row => row.Single())];
        Assert.Equal(("prediction", "NA"), (lines[0], lines[2]));
        Near([6, 5, 3, 7], [.. lines[1..].Where(line => line != "NA").Select(Parse)]);
        Refuse("fit ~few.csv --missing drop --predictions ~out.csv --out ~out.csv", "Two outputs");
    }

    [Fact]
    public void AThresholdMovesTheLabelsAndTheirScores()
    {
        Write(
            "d.csv",
            "a,y\n0,yes\n" + string.Concat(Enumerable.Repeat("0,no\n", 9)) + "1,no\n1,no\n1,no\n1,yes\n1,yes\n"
        );
        Assert.Matches(
            @"Odds ratio.*\n  a +1.79176 +6 ",
            Succeed("fit ~d.csv --loss logistic --lambda 0 --out ~model.json").Out
        );
        JsonElement usual = Json("predict ~model.json ~d.csv");
        Assert.Equal((0, JsonValueKind.Null), (usual.Number("scores.recall"), usual.At("scores.precision").ValueKind));

        Outcome low = Succeed("predict ~model.json ~d.csv --threshold 0.25 --json");
        Near(
            [0.4, 2 / 3.0, 4 / 15.0],
            [low.Json.Number("scores.precision"), low.Json.Number("scores.recall"), low.Json.Number("scores.error")]
        );
        Assert.Equal(5, low.Json.Texts("labels").Count(label => label == "yes"));
        Assert.Equal(9, low.Json.Number("confusion.trueNegatives"));
        Assert.Matches(@"Truly yes +2 +1\s+Truly no +3 +9", low.Error);
        Refuse("predict ~model.json ~d.csv --threshold 20", "--threshold must be from 0 to 1");
    }

    [Fact]
    public void ARowWithoutExposureTellsNothingAndExpectsNothing()
    {
        const string Fit = "fit ~claims.csv --loss poisson --exposure years --lambda 0 --out ~model.json";
        Write("claims.csv", "young,years,claims\n0,4,2\n1,0,0\n1,2,3\n0,2,1\n");
        Outcome fit = Succeed(Fit);
        Assert.Contains("Dropped 1 row without exposure", fit.Error);
        Assert.Matches(@"Rate ratio.*\n  young +1.09861 +3 ", fit.Out);
        Assert.Contains("actual 6 over expected 6 is 1", fit.Out);

        Write("later.csv", "young,years,claims\n1,0,0\n1,4,3\n0,4,1\n");
        JsonElement predicted = Json("predict ~model.json ~later.csv");
        Near([0, 6, 2], predicted.Numbers("predictions"));
        Near(
            [2, 4, 8],
            [predicted.Number("scores.rows"), predicted.Number("scores.actual"), predicted.Number("scores.expected")]
        );
        Refuse("predict ~model.json ~later.csv --threshold 0.5", "--loss logistic");

        Write("claims.csv", "young,years,claims\n0,4,2\n1,0,1\n");
        Refuse(Fit, "line 3, column 'years': the exposure is 0");
    }

    [Theory]
    [InlineData("path DIABETES --l1-ratio 0.5,1", "a list of l1 ratios")]
    [InlineData("fit DIABETES --l1-ratio 0.5,x", "--l1-ratio must be a number")]
    [InlineData("fit DIABETES --holdout 30", "between 0 and 1")]
    [InlineData("fit DIABETES --nested --lambda 1", "use a holdout")]
    [InlineData("fit DIABETES --stability 1", "--stability must be 2 or more")]
    public void WhatCannotWorkIsRefused(string command, string words) => Refuse(command, words);
}
