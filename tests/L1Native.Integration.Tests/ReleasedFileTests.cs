using L1Native.IO;

namespace L1Native.Integration.Tests;

/// <summary>The models and problems that the first release saved must keep their meaning.</summary>
public class ReleasedFileTests
{
    [Theory]
    [InlineData("squared", "table.csv")]
    [InlineData("logistic", "table.csv")]
    [InlineData("poisson", "table.csv")]
    [InlineData("huber", "table.csv")]
    [InlineData("student-t", "table.csv")]
    [InlineData("libsvm", "sparse.libsvm")]
    public void AModelPredictsWhatItDidThen(string name, string data)
    {
        var released = Release.First.Json<PredictOutput>($"models/{name}.predictions.json");

        SavedModel saved = SavedModel.Load(Release.First.File($"models/{name}.json"));
        using DataSet rows = DataReader.ReadForPrediction(Release.First.File(data), saved.Schema);
        double[] predictions = new double[rows.Features.Rows];
        saved.Model.Predict(rows.Features, predictions);

        Release.AssertNear(released.Predictions ?? released.Probabilities, predictions, 1e-12);
    }

    /// <summary>Predictions do not depend on these parameters, so only this test would see one lost.</summary>
    [Theory]
    [InlineData("huber", 0.5499533577453455)]
    [InlineData("student-t", 0.9510074388534445)]
    public void ARobustModelKeepsItsLoss(string name, double parameter)
    {
        Loss loss = SavedModel.Load(Release.First.File($"models/{name}.json")).Model.Loss;

        Assert.Equal(name, loss.Name);
        Assert.Equal(parameter, loss.Parameter);
    }

    [Theory]
    [InlineData("dct", typeof(PartialDct))]
    [InlineData("dense", typeof(DenseOperator))]
    [InlineData("sparse", typeof(SparseOperator))]
    public void AProblemHasTheSolutionThatItHadThen(string name, Type operatorType)
    {
        var released = Release.First.Json<Solution>($"problems/{name}.solution.json");

        Problem problem = ProblemFile.Load(Release.First.File($"problems/{name}.json"));
        SolveResult result = L1Solver.Minimize(problem, new() { Tolerance = 1e-10 });

        Assert.IsType(operatorType, problem.Operator);
        Assert.Equal(released.Objective, result.Objective, 1e-10);
        Release.AssertNear(released.Point, result.Point.Span, 1e-7);
    }

    [Fact]
    public void AModelWithOffsetsAndCategoriesFollowsItsFormula()
    {
        const double Intercept = -1.762993856527324;
        const double Size = 0.8169053327600799;
        const double Green = -1.5481917090519428;
        const double Red = 1.4542938483324994;
        double[] logOdds = [Intercept + Size + Red + 0.25, Intercept + 2 * Size, Intercept + 3 * Size + Green - 1];
        double[] expected = [.. logOdds.Select(z => 1 / (1 + Math.Exp(-z)))];

        SavedModel saved = SavedModel.Load(Release.First.File("model.json"));
        using var table = new MemoryStream("colour,shift,size\nred,0.25,1\nblue,0,2\ngreen,-1,3\n"u8.ToArray());
        using DataSet rows = DataReader.ReadForPrediction(table, "rows.csv", saved.Schema);
        double[] probabilities = new double[3];
        saved.Model.Predict(rows.Features, probabilities, rows.Offsets!.Value.Span);

        Release.AssertNear(expected, probabilities, 1e-14);
        Assert.Equal(["no", "yes"], saved.Schema.Labels);
        Assert.Equal(["size", "colour=blue", "colour=green", "colour=red"], saved.Schema.FeatureNames);
        Assert.Equal(0.01, saved.Model.Lambda);
    }

    [Fact]
    public void AGeneratedProblemFollowsItsFormula()
    {
        const int Columns = 32;
        const int Spike = 5;
        const double Nu = 0.001;
        int[] rows = [10, 17, 26, 28];
        double[] targets = [-0.10764641898934085, 1.91867481365003, -1.8999011491139042, 0.9355822632444846];
        double[] x = new double[Columns];
        x[Spike] = 2;

        double expected = 0;
        for (int i = 0; i < rows.Length; i++)
        {
            double dctEntry = Math.Sqrt(2.0 / Columns) * Math.Cos(Math.PI * rows[i] * (Spike + 0.5) / Columns);
            double residual = targets[i] - dctEntry * x[Spike];
            expected += Math.Log(1 + residual * residual / Nu);
        }

        Problem problem = ProblemFile.Load(Release.First.File("problem.json"));

        Assert.Equal(expected, problem.Objective.Value(x), 1e-11);
        Assert.Equal(0.04958704621792076, problem.Lambda);
    }

    private sealed record PredictOutput(double[]? Predictions, double[]? Probabilities);

    private sealed record Solution(double Objective, double[] Point);
}
