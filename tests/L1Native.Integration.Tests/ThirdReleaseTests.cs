using L1Native.IO;

namespace L1Native.Integration.Tests;

/// <summary>The files that release 1.2.0 saved must keep their meaning.</summary>
public sealed class ThirdReleaseTests : IDisposable
{
    private readonly string copy = Path.GetTempFileName();

    public void Dispose() => File.Delete(copy);

    [
        Theory,
        InlineData("formula", "table.csv"),
        InlineData("strata", "table.csv"),
        InlineData("compact", "wide.libsvm")
    ]
    public void AModelPredictsWhatItDidThen(string name, string data)
    {
        (SavedModel saved, DataSet rows, Output released) = Open(name, data);

        Release.AssertNear(released.Predictions, saved.Predict(rows), 1e-12);
    }

    [Fact]
    public void ACompactMultinomialModelGivesTheSameProbabilities()
    {
        (SavedModel saved, DataSet rows, Output released) = Open("compact-classes", "wide.libsvm");
        double[] probabilities = new double[saved.Labels.Count * rows.Features.Rows];

        saved.Model.PredictProbabilities(rows.Features, probabilities);

        Release.AssertNear([.. released.Probabilities.SelectMany(row => row)], probabilities, 1e-12);
    }

    [Fact]
    public void EachStratumGivesTheSameSurvival()
    {
        (SavedModel saved, DataSet rows, Output released) = Open("strata", "table.csv");
        double Survival(double risk, int stratum) =>
            saved.Model.BaselinesByStratum![stratum].Survival(Math.Log(risk), time: 5);

        double[] survival = [.. saved.Predict(rows).Zip(rows.Strata!.Value.ToArray(), Survival)];

        Release.AssertNear([.. released.Survival.Select(row => row[0])], survival, 1e-12);
    }

    [Theory, InlineData("formula"), InlineData("strata")]
    public void RawCellsGiveTheSamePredictions(string name)
    {
        Predictor predictor = Predictor.Load(Release.Third.File($"models/{name}.json"));
        string[][] lines = [.. File.ReadLines(Release.Third.File("table.csv")).Select(line => line.Split(','))];
        double Predict(string[] cells) =>
            predictor.Predict([.. lines[0].Zip(cells, (column, cell) => (column, (RawValue)cell))]);

        double[] released = Release.Third.Json<Output>($"models/{name}.predictions.json").Predictions;

        Release.AssertNear(released, [.. lines.Skip(1).Select(Predict)], 1e-12);
    }

    [Fact]
    public void AProblemInPartsHasTheSameMinimum()
    {
        Problem problem = ProblemFile.Load(Release.Third.File("problems/parts.json"));

        SolveResult result = L1Solver.Minimize(problem, new() { GapTolerance = 1e-12 });

        Assert.Equal(Release.Third.Json<Output>("problems/parts.solution.json").Objective, result.Objective, 1e-10);
    }

    [Fact]
    public void CheckpointsGiveTheirFinishedLambdasToTheBit()
    {
        var reading = new ReadOptions { Ignore = ["when", "fate", "site"], Missing = MissingValues.Impute };
        using DataSet data = DataReader.Read(Release.Third.File("table.csv"), reading);
        var options = new FitOptions
        {
            PathCount = 8,
            MinRatio = 0.01,
            Checkpoint = copy,
        };

        File.Copy(Release.Third.File("checkpoints/path.checkpoint"), copy, overwrite: true);
        PathResult path = data.Path(options);
        File.Copy(Release.Third.File("checkpoints/fit.checkpoint"), copy, overwrite: true);
        FitResult fit = data.Fit(options with { Folds = 3 });

        Assert.Equal(
            Release.Third.Json<Output>("checkpoints/path.json").Points.Select(point => point.Objective),
            path.Points.Select(point => point.Objective)
        );
        Assert.Equal(
            Release.Third.Json<Output>("checkpoints/fit.json").CrossValidation.Points.Select(point => point.Score),
            fit.CrossValidation!.Points.Select(point => point.Score)
        );
    }

    [Fact]
    public void ABaselineKeepsItsFigures()
    {
        PerformanceBaseline saved = PerformanceBaseline.Load(Release.Third.File("baseline.json"));
        bool Regresses(double objective, long bytes)
        {
            var now = new PerformanceBaseline();
            now.Add("parts", SolveStatus.Converged, objective, work: default, bytes);
            return now.Against(saved).Any(change => change.IsRegression);
        }

        Assert.Equal((false, true, true), (Regresses(2.5, 1000), Regresses(2.6, 1000), Regresses(2.5, 9000)));
    }

    private static (SavedModel, DataSet, Output) Open(string name, string data)
    {
        SavedModel saved = SavedModel.Load(Release.Third.File($"models/{name}.json"));
        return (
            saved,
            saved.ReadRows(Release.Third.File(data)),
            Release.Third.Json<Output>($"models/{name}.predictions.json")
        );
    }

    /// <summary>The fields of the tool's JSON that these tests read. Each output has only some.</summary>
    private sealed record Output(
        double[] Predictions,
        double[][] Probabilities,
        double[][] Survival,
        double Objective,
        double Score,
        Output[] Points,
        Output CrossValidation
    );
}
