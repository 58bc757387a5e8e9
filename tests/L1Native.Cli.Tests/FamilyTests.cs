namespace L1Native.Cli.Tests;

public sealed class FamilyTests : CommandTest
{
    /// <summary>With no penalty, each loss with a log link fits the mean of each level.</summary>
    [Theory]
    [InlineData("gamma")]
    [InlineData("tweedie --power 1.2")]
    public void ASavedModelOfAmountsPredictsEachLevelsMean(string loss)
    {
        Write("costs.csv", "large,cost\n0,100\n0,300\n1,1000\n1,5000\n");
        Succeed($"fit ~costs.csv --loss {loss} --lambda 0 --out ~model.json");
        Near([200, 200, 3000, 3000], Json("predict ~model.json ~costs.csv").Numbers("predictions"), 1e-4);
    }

    [Fact]
    public void ClassesThatAreSpelledAlikeGetANote()
    {
        Write("alike.csv", "x,kind\n1,low\n2,Low\n3,high\n4,low\n5,high\n");
        Write("apart.csv", "x,kind\n-1,-1\n2,0\n3,1\n4,-1\n5,1\n");
        Assert.Contains("are separate categories", Succeed("fit ~alike.csv --loss multinomial --lambda 0.1").Error);
        Assert.DoesNotContain("are separate", Succeed("fit ~apart.csv --loss multinomial --lambda 0.1").Error);
    }

    [Fact]
    public void RobustWeightsLineUpWithTheFile()
    {
        IEnumerable<string> rows = Enumerable.Range(0, 30).Select(i => $"{i},{(i == 4 ? 900 : 2 * i + i % 3)}");
        Write("line.csv", $"x,y\nNA,1\n{string.Join('\n', rows)}\n");
        JsonElement fit = Json("fit ~line.csv --loss tukey --missing drop --out ~model.json");
        JsonElement weights = fit.GetProperty("robustWeights");
        Assert.Equal(
            (31, JsonValueKind.Null, 0),
            (weights.GetArrayLength(), weights[0].ValueKind, weights[5].GetDouble())
        );
        Assert.InRange(weights[6].GetDouble(), 0.5, 1);
        Assert.Equal(fit.Number("loss.delta"), IO.SavedModel.Load(PathOf("model.json")).Model.Loss.Parameter);
    }

    [Theory]
    [InlineData("gamma", "line 3 has 0. The tweedie loss allows 0")]
    [InlineData("tweedie", "line 4 has -1")]
    [InlineData("poisson", "line 4 has -1")]
    [InlineData("tweedie --power 2", "between 1 and 2")]
    [InlineData("gamma --power 1.5", "--power needs --loss tweedie")]
    public void BadInputIsRefusedWithItsPlace(string loss, string words)
    {
        Write("bad.csv", "x,y\n1,2\n2,0\n3,-1\n");
        Refuse($"fit ~bad.csv --lambda 1 --loss {loss}", words);
    }

    [Fact]
    public void TheScoreTheChoiceAndTheFoldsReachTheFit()
    {
        string fit = $"fit {Diabetes} --count 10 --fold-group age --folds 4";
        JsonElement byLoss = Json(fit).GetProperty("crossValidation");
        JsonElement chosen = Json($"{fit} --score mse --select 1se");
        JsonElement bySquares = chosen.GetProperty("crossValidation");
        Assert.Equal(("mse", 4), (bySquares.Text("measure"), bySquares.Number("folds")));
        Assert.Equal(
            2 * byLoss.GetProperty("points")[3].Number("score"),
            bySquares.GetProperty("points")[3].Number("score"),
            0.01
        );
        Assert.Equal(bySquares.Number("oneStandardErrorLambda"), chosen.Number("lambda"));
        Assert.DoesNotContain("age", chosen.Texts("features"));
        Assert.Contains(
            "Held out   mean absolute error",
            Succeed($"fit {Diabetes} --count 10 --fold-forward --score mae").Out
        );
    }

    /// <summary>With no penalty, each level of the feature gets its own rows' shares of the classes.</summary>
    [Fact]
    public void AMultinomialModelPredictsAndScoresTextLabels()
    {
        Write("pets.csv", "big,pet\n0,cat\n0,cat\n0,dog\n0,ant\n1,dog\n1,dog\n1,cat\n1,ant\n");
        JsonElement fit = Json("fit ~pets.csv --loss multinomial --lambda 0 --out ~model.json --plot ~fit.svg");
        Assert.Equal(["ant", "cat", "dog"], fit.Texts("classes"));
        Assert.Equal((3, 3), (fit.Numbers("intercepts").Length, fit.Items("classCoefficients").Length));

        Write("new.csv", "big,pet\n0,cat\n1,ant\n1,emu\n0,\n");
        JsonElement predicted = Json("predict ~model.json ~new.csv --out ~out.csv");
        Assert.Equal(["cat", "dog", "dog", "cat"], predicted.Texts("labels"));
        Near(
            [2, Math.Log(8), 2.0 / 3],
            [predicted.Number("scores.rows"), predicted.Number("scores.deviance"), predicted.Number("scores.error")]
        );
        Assert.Equal(["probability(ant)", "probability(cat)", "probability(dog)", "label"], ReadCsv("out.csv")[0]);
        Near([0.25, 0.5, 0.25], [.. ReadCsv("out.csv")[1][..3].Select(Parse)]);
        Assert.Contains("+dog: big", Succeed("path ~pets.csv --loss multinomial --count 3 --plot ~path.svg").Out);
    }

    [Theory]
    [InlineData("1", "0")]
    [InlineData("TRUE", "FALSE")]
    [InlineData("2", "1")]
    public void ACoxModelGivesSurvivalAtChosenTimes(string ended, string censored)
    {
        Write("trial.csv", $"dose,ended,days\n1,{ended},3\n5,{ended},1\n2,{censored},2\n3,{ended},3\n4,{censored},4\n");
        JsonElement fit = Json(
            "fit ~trial.csv --loss cox --ties breslow --event ended --lambda 9 --out ~model.json --plot ~fit.svg"
        );
        Assert.Equal((0, "breslow"), (fit.Number("intercept"), fit.Text("loss.ties")));
        Assert.Equal(["dose"], fit.Texts("features"));

        JsonElement predicted = Json("predict ~model.json ~trial.csv --times 0.5,3");
        Near(
            [1, Math.Exp(-1 / 5.0 - 2 / 3.0)],
            [.. predicted.Items("survival")[0].EnumerateArray().Select(chance => chance.GetDouble())]
        );
        Assert.Equal(0.5, predicted.Number("scores.concordance"));
    }

    [Theory]
    [InlineData("--loss cox --event e", "line 3")]
    [InlineData("--loss cox --event ok --ignore e", "line 4 has -1")]
    [InlineData("--loss cox", "needs --event")]
    [InlineData("--event ok", "need --loss cox")]
    [InlineData("--ties efron", "--ties needs --loss cox")]
    public void BadSurvivalDataIsRefusedWithItsPlace(string options, string words)
    {
        Write("bad.csv", "x,e,ok,t\n1,1,1,2\n2,7,0,0\n3,0,1,-1\n");
        Refuse($"fit ~bad.csv --lambda 1 {options}", words);
    }

    [Fact]
    public void NoFaultInTheTargetStopsAPrediction()
    {
        Write("train.csv", Orthogonal);
        Succeed("fit ~train.csv --lambda 0 --out ~model.json");
        Write("new.csv", "a,b,c,y\n1,2,1,13.5\n1,-2,-1,?!\n-1,2,-1,\n-1,-2,1,1e999\n");
        JsonElement predicted = Json("predict ~model.json ~new.csv");
        Near([11.5, 14.5, 4.5, 9.5], predicted.Numbers("predictions"));
        Near(
            [1, 4, 2],
            [predicted.Number("scores.rows"), predicted.Number("scores.mse"), predicted.Number("scores.mae")]
        );
    }
}
