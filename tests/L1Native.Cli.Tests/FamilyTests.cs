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
        Assert.Contains("on held-out rows, mae", Succeed($"fit {Diabetes} --count 10 --fold-forward --score mae").Out);
    }
}
