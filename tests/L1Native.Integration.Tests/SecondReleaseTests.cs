using L1Native.IO;

namespace L1Native.Integration.Tests;

/// <summary>The models and checkpoints that the second release saved must keep their meaning.</summary>
public sealed class SecondReleaseTests : IDisposable
{
    private const int FinishedLambdas = 5;

    private readonly string copy = Path.GetTempFileName();

    public void Dispose() => File.Delete(copy);

    [Theory]
    [InlineData("imputed", "gaps.csv", "squared")]
    [InlineData("gamma", "table.csv", "gamma")]
    [InlineData("tweedie", "table.csv", "tweedie(1.3)")]
    [InlineData("tukey", "table.csv", "tukey(1.147877899771124)")]
    [InlineData("cox", "table.csv", "cox")]
    public void AModelPredictsWhatItDidThen(string name, string data, string loss)
    {
        (RegressionModel model, DataSet rows, PredictOutput released) = Open(name, data);
        double[] predictions = new double[rows.Features.Rows];

        using (rows)
            model.Predict(rows.Features, predictions);

        Assert.Equal(loss, model.Loss.ToString());
        Release.AssertNear(released.Predictions, predictions, 1e-12);
    }

    [Fact]
    public void AMultinomialModelGivesTheSameProbabilities()
    {
        (RegressionModel model, DataSet rows, PredictOutput released) = Open("multinomial", "table.csv");
        double[] probabilities = new double[model.Classes.Length * rows.Features.Rows];

        using (rows)
            model.PredictProbabilities(rows.Features, probabilities);

        Release.AssertNear([.. released.Probabilities.SelectMany(row => row)], probabilities, 1e-12);
    }

    [Fact]
    public void ACoxModelGivesTheSameSurvival()
    {
        (RegressionModel model, DataSet rows, PredictOutput released) = Open("cox", "table.csv");
        double[] logRisks = new double[rows.Features.Rows];

        using (rows)
            model.PredictLinear(rows.Features, logRisks);

        double[] survival = Array.ConvertAll(logRisks, logRisk => model.Baseline!.Survival(logRisk, time: 5));
        Assert.Equal(Ties.Breslow, model.Loss.Ties);
        Release.AssertNear([.. released.Survival.Select(row => row[0])], survival, 1e-12);
    }

    [Theory]
    [InlineData("multinomial")]
    [InlineData("cox")]
    public void APathResumes(string loss)
    {
        var released = Release.Second.Json<ReleasedPoint[]>($"checkpoints/{loss}.json");
        File.Copy(Release.Second.File($"checkpoints/{loss}.checkpoint"), copy, overwrite: true);
        using DataSet data = DataReader.Read(Release.Second.File("table.csv"), ColumnsFor(loss));
        List<double> progress = [];
        var options = new FitOptions
        {
            Loss = Loss.FromName(loss),
            Events = data.Events ?? default,
            PathCount = 12,
            MinRatio = 0.01,
            Tolerance = 1e-10,
            Checkpoint = copy,
            OnProgress = progress.Add,
        };

        PathResult path = Lasso.Path(data.Features, data.Target.Span, options);

        Assert.Equal((SolveStatus.Converged, released.Length), (path.Status, path.Points.Count));
        Assert.Equal(released.Length - FinishedLambdas, progress.Count);
        for (int k = 0; k < released.Length; k++)
        {
            // Finished lambdas come from the file, and so must match to the bit.
            double tolerance = k < FinishedLambdas ? 0 : 1e-7;
            RegressionModel model = path.Points[k].ToModel();
            Assert.Equal(released[k].Lambda, model.Lambda, tolerance);
            Assert.Equal(released[k].Objective, path.Points[k].Objective, tolerance);
            Release.AssertNear(released[k].Intercepts, model.Intercepts, tolerance);
            Release.AssertNear(released[k].Coefficients, model.Coefficients, tolerance);
        }
    }

    private static ReadOptions ColumnsFor(string loss) =>
        loss == "cox"
            ? new()
            {
                Target = "time",
                Events = "event",
                Ignore = ["y", "amount", "grade"],
            }
            : new()
            {
                Target = "grade",
                TargetIsClasses = true,
                Ignore = ["y", "amount", "time", "event"],
            };

    private static (RegressionModel, DataSet, PredictOutput) Open(string name, string data)
    {
        SavedModel saved = SavedModel.Load(Release.Second.File($"models/{name}.json"));
        DataSet rows = DataReader.ReadForPrediction(Release.Second.File(data), saved.Schema);
        return (saved.Model, rows, Release.Second.Json<PredictOutput>($"models/{name}.predictions.json"));
    }

    private sealed record PredictOutput(double[] Predictions, double[][] Probabilities, double[][] Survival);

    private sealed record ReleasedPoint(double Lambda, double Objective, double[] Intercepts, double[] Coefficients);
}
