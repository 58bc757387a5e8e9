using L1Native.IO;

namespace L1Native.Integration.Tests;

/// <summary>
/// A job that the first release left unfinished must go on from where it stopped, and end where that release's unbroken
/// run did. A checkpoint holds a hash of its data and options, so those below cannot change.
/// </summary>
public sealed class ReleasedCheckpointTests : IDisposable
{
    private const int FinishedLambdas = 5;
    private const double SolverTolerance = 1e-10;

    /// <summary>How far two solves to that tolerance may differ.</summary>
    private const double Agreement = 1e-7;

    /// <summary>Resuming rewrites a checkpoint, so each test works on a copy.</summary>
    private readonly string copy = Path.GetTempFileName();

    public void Dispose() => File.Delete(copy);

    [Fact]
    public void APathResumes()
    {
        var released = Release.First.Json<ReleasedFit[]>("checkpoints/path.json");
        using DataSet data = DataReader.Read(Release.First.File("sparse.libsvm"));
        List<double> progress = [];
        FitOptions options = Resuming("path", progress) with { Loss = Loss.Huber(), PathCount = 12 };

        PathResult path = Lasso.Path(data.Features, data.Target.Span, options);

        Assert.Equal(SolveStatus.Converged, path.Status);
        Assert.Equal(released.Length, path.Points.Count);

        // Progress is reported once for each lambda that is solved.
        Assert.Equal(released.Length - FinishedLambdas, progress.Count);
        for (int k = 0; k < released.Length; k++)
            AssertSameFit(released[k], path.Points[k].Objective, path.Points[k].ToModel(), ToleranceAt(k));
    }

    [Fact]
    public void ACrossValidationResumes()
    {
        var released = Release.First.Json<ReleasedValidation>("checkpoints/cross-validation.json");
        var columns = new ReadOptions
        {
            Target = "label",
            Ignore = ["y", "count"],
            TargetIsLabels = true,
        };
        using DataSet data = DataReader.Read(Release.First.File("table.csv"), columns);
        List<double> progress = [];
        FitOptions options = Resuming("cross-validation", progress) with
        {
            Loss = Loss.Logistic,
            L1Ratio = 0.5,
            PathCount = 15,
            Folds = 3,
        };

        FitResult fit = Lasso.Fit(data.Features, data.Target.Span, options);

        IReadOnlyList<CrossValidationPoint> curve = fit.CrossValidation!.Points;
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(released.Curve.Length, curve.Count);

        // A job that started afresh would first report the lambdas that were already finished.
        Assert.True(progress[0] > (double)FinishedLambdas / curve.Count, "The finished lambdas were solved again.");
        for (int k = 0; k < curve.Count; k++)
            AssertSameScore(released.Curve[k], curve[k], ToleranceAt(k));
        AssertSameFit(released.Best, fit.Objective, fit.Model, Agreement);
    }

    private FitOptions Resuming(string name, List<double> progress)
    {
        File.Copy(Release.First.File($"checkpoints/{name}.checkpoint"), copy, overwrite: true);
        return new()
        {
            Checkpoint = copy,
            MinRatio = 0.01,
            Tolerance = SolverTolerance,
            OnProgress = progress.Add,
        };
    }

    /// <summary>Finished lambdas come from the file, and so must match to the bit.</summary>
    private static double ToleranceAt(int lambdaIndex) => lambdaIndex < FinishedLambdas ? 0 : Agreement;

    private static void AssertSameFit(ReleasedFit released, double objective, RegressionModel model, double tolerance)
    {
        Assert.Equal(released.Lambda, model.Lambda, tolerance);
        Assert.Equal(released.Objective, objective, tolerance);
        Assert.Equal(released.Intercept, model.Intercept, tolerance);
        Release.AssertNear(released.Coefficients, model.Coefficients, tolerance);
    }

    private static void AssertSameScore(CrossValidationPoint released, CrossValidationPoint present, double tolerance)
    {
        Assert.Equal(released.Lambda, present.Lambda, tolerance);
        Assert.Equal(released.Score, present.Score, tolerance);
        Assert.Equal(released.StandardError, present.StandardError, tolerance);
        Assert.Equal(released.Nonzeros, present.Nonzeros, tolerance);
    }

    private sealed record ReleasedFit(double Lambda, double Objective, double Intercept, double[] Coefficients);

    private sealed record ReleasedValidation(CrossValidationPoint[] Curve, ReleasedFit Best);
}
