using L1Native.IO;

namespace L1Native.Integration.Tests;

/// <summary>
/// Jobs that the second release left unfinished, on a grid or with standard errors that were wrong. They must resume,
/// and end with the right answer.
/// </summary>
public sealed class CorrectedCheckpointTests : IDisposable
{
    private const int FinishedLambdas = 5;

    /// <summary>Where that release began a ridge grid on this data.</summary>
    private const double ReleasedTop = 2428.492007104627;

    private static readonly FitOptions Options = new() { PathCount = 20, Folds = 3 };

    private readonly string copy = Path.GetTempFileName();
    private readonly DataSet data = DataReader.Read(
        Release.First.File("table.csv"),
        new ReadOptions { Target = "count", Ignore = ["y", "label"] }
    );

    public void Dispose()
    {
        File.Delete(copy);
        data.Dispose();
    }

    [Fact]
    public void ARidgePathKeepsItsPointsAndGoesOnToTheUsefulRange()
    {
        FitOptions ridge = Options with { L1Ratio = 0 };
        PathResult fresh = Lasso.Path(data.Features, data.Target.Span, ridge);
        List<double> progress = [];

        PathResult path = Lasso.Path(
            data.Features,
            data.Target.Span,
            Resuming("ridge-path", ridge) with
            {
                OnProgress = progress.Add,
            }
        );

        Assert.Equal(
            (ReleasedTop, 20, 20 - FinishedLambdas),
            (path.Points[0].Lambda, path.Points.Count, progress.Count)
        );
        Assert.Equal(fresh.Points[^1].ExplainedDeviance, path.Points[^1].ExplainedDeviance, 1e-6);
    }

    [Fact]
    public void ARidgeCurveKeepsItsPointsAndFindsTheSameLambda()
    {
        FitOptions ridge = Options with { L1Ratio = 0 };
        FitResult fit = Fit(Resuming("ridge", ridge));

        Assert.Equal(ReleasedTop, fit.CrossValidation!.Points[0].Lambda);
        Assert.Equal(Fit(ridge).Lambda, fit.Lambda);
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("cox")]
    public void ACurveWithWrongErrorsIsScoredAgain(string loss)
    {
        double[] events = [.. Enumerable.Range(0, data.Target.Length).Select(row => row % 3 > 0 ? 1.0 : 0)];
        FitOptions options = Options with { Loss = Loss.FromName(loss), Events = loss == "cox" ? events : [] };

        FitResult fit = Fit(Resuming(loss, options));

        Assert.Equal(Fit(options).CrossValidation!.Points, fit.CrossValidation!.Points);
        Assert.Contains("scored again", Assert.Single(fit.Warnings));
        Assert.Empty(Fit(options with { Checkpoint = copy }).Warnings);
    }

    private FitResult Fit(FitOptions options) => Lasso.Fit(data.Features, data.Target.Span, options);

    private FitOptions Resuming(string name, FitOptions options)
    {
        File.Copy(Release.First.File($"checkpoints/{name}.checkpoint"), copy, overwrite: true);
        return options with { Checkpoint = copy };
    }
}
