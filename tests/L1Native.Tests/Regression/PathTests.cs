using L1Native.Tests.Kernels;
using L1Native.Tests.Objectives;
using MathNet.Numerics.LinearAlgebra;
using MathNet.Numerics.Statistics;

namespace L1Native.Tests.Regression;

public class PathTests
{
    /// <summary>Wide data takes the screened gradient, and tall least squares the compressed rows.</summary>
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EveryPointMeetsTheOptimalityConditions(bool wide)
    {
        for (int seed = 0; seed < 10; seed++)
        {
            (Table table, FitOptions options) = FitTests.RandomJob(seed, wide);
            options = options with { LambdaRatio = null, PathCount = 25, MinRatio = 0.01, Tolerance = 1e-9 };
            PathResult path = Lasso.Path(table.Dense, table.Y, options);
            Assert.Equal(SolveStatus.Converged, path.Status);
            Numbers.AssertClose(
                [.. Enumerable.Range(0, 25).Select(k => path.LambdaMax * Math.Pow(0.01, k / 24.0))],
                [.. path.Points.Select(point => point.Lambda)]
            );
            foreach (PathPoint point in path.Points)
            {
                (double objective, double violation) = table.Judge(point.ToModel(), options);
                Assert.Equal(objective, point.Objective, 1e-9 * (1 + Math.Abs(objective)));
                Assert.InRange(violation, 0, 1e-7);
                Assert.Equal(point.Nonzeros, point.Indices.Length);
            }
        }
    }

    [Fact]
    public void APathReusesItsWork()
    {
        Table table = Table.Random(Loss.Squared, 60, 600, seed: 1);
        PathResult path = Lasso.Path(table.Dense, table.Y);
        Assert.Equal(0.01, path.Points[^1].Lambda / path.LambdaMax, 1e-12);
        Assert.True(path.Work is { Passes: < 50, Factorizations: < 25 });
    }

    [Fact]
    public void AStoppedPathKeepsItsPointsAndSaysWhy()
    {
        using var cancellation = new CancellationTokenSource();
        Table table = Table.Diabetes;
        PathResult path = Lasso.Path(
            table.Dense,
            table.Y,
            new()
            {
                CancellationToken = cancellation.Token,
                OnProgress = share =>
                {
                    if (share >= 0.3)
                        cancellation.Cancel();
                },
            }
        );
        Assert.Equal((SolveStatus.Cancelled, 30), (path.Status, path.Points.Count));
        PathResult limited = Lasso.Path(
            table.Dense,
            table.Y,
            new()
            {
                Method = Method.Hpgncm,
                MaxIterations = 1,
                PathCount = 5,
            }
        );
        Assert.Equal(
            (SolveStatus.IterationLimit, SolveStatus.Converged, 5),
            (limited.Status, limited.Points[0].Status, limited.Points.Count)
        );
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    [InlineData("poisson")]
    public void CrossValidationMatchesSeparateFitsOnCopiedFolds(string name)
    {
        var loss = Loss.FromName(name);
        Table table = Table.Random(loss, 90, 8, seed: 2);
        double[] lambdas = [0.3, 0.1, 0.03, 0.01, 0.003, 0.001];
        int[] folds = [.. Enumerable.Range(0, 90).Select(i => i % 3)];
        var options = new FitOptions
        {
            Loss = loss,
            Tolerance = 1e-10,
            Offsets = Numbers.Random(90, 3),
        };
        FitResult fit = table.Fit(options with { Lambdas = lambdas, FoldIndices = folds });

        double[] ScoreFolds(double lambda) =>
            [.. folds.Distinct().Select(fold => ScoreOnCopy(table, options with { Lambda = lambda }, folds, fold))];
        double[][] scores = [.. lambdas.Select(ScoreFolds)];
        double[] means = [.. scores.Select(byFold => byFold.Average())];
        double Least(double y) => name == "poisson" && y > 0 ? y - y * Math.Log(y) : 0;
        double[] least = [.. folds.Distinct().Select(fold => table.Y.Where((_, i) => folds[i] == fold).Average(Least))];
        double ErrorOf(double[] byFold) =>
            byFold.Zip(least, (score, floor) => score - floor).StandardDeviation() / Math.Sqrt(3);
        double[] errors = [.. scores.Select(ErrorOf)];

        CrossValidationResult validation = fit.CrossValidation!;
        Numbers.AssertClose(means, [.. validation.Points.Select(point => point.Score)], 1e-7);
        Numbers.AssertClose(errors, [.. validation.Points.Select(point => point.StandardError)], 1e-7);
        int best = Array.IndexOf(means, means.Min());
        Assert.Equal((lambdas[best], lambdas[best]), (validation.BestLambda, fit.Lambda));
        Assert.Equal(
            lambdas[Array.FindIndex(means, mean => mean <= means[best] + errors[best])],
            validation.OneStandardErrorLambda
        );
    }

    [Fact]
    public void FoldsAreSeededAndIndependentOfTheThreads()
    {
        Table table = Table.Random(Loss.Logistic, 100, 10, seed: 4);
        double[] Curve(int seed, int threads) =>
            [
                .. table
                    .Fit(
                        new()
                        {
                            Loss = Loss.Logistic,
                            Seed = seed,
                            Threads = threads,
                        }
                    )
                    .CrossValidation!.Points.Select(point => point.Score),
            ];
        Assert.Equal(Curve(1, 1), Curve(1, 3));
        Assert.NotEqual(Curve(1, 1), Curve(2, 1));
    }

    [Fact]
    public void LogisticFoldsAreStratified()
    {
        double[] y = [.. Enumerable.Range(0, 100).Select(i => i % 10 == 3 ? 1.0 : 0)];
        var folds = FoldAssignment.Of(
            FitJob.Create(
                Table.Random(Loss.Squared, 100, 2, seed: 5).Dense,
                y,
                new() { Loss = Loss.Logistic, Folds = 5 }
            )
        );
        Assert.All(y.Zip(folds.FoldOfRow).GroupBy(row => row.Second), fold =>
            Assert.Equal((20, 2), (fold.Count(), fold.Sum(row => row.First)))
        );
    }

    [Fact]
    public void AStoppedCrossValidationStillFitsItsBestLambda()
    {
        using var cancellation = new CancellationTokenSource();
        FitResult fit = Table.Diabetes.Fit(
            new()
            {
                CancellationToken = cancellation.Token,
                OnProgress = share =>
                {
                    if (share >= 0.2)
                        cancellation.Cancel();
                },
            }
        );
        Assert.Equal(
            (SolveStatus.Cancelled, CertificateKind.None, 20),
            (fit.Status, fit.Certificate.Kind, fit.CrossValidation!.Points.Count)
        );
        Assert.Equal(fit.CrossValidation.BestLambda, fit.Lambda);
    }

    /// <summary>The mean loss on one fold, of a fit to a copy of the other rows.</summary>
    private static double ScoreOnCopy(Table table, FitOptions options, int[] folds, int fold)
    {
        double[] offsets = options.Offsets.ToArray();
        int[] kept = [.. Enumerable.Range(0, folds.Length).Where(i => folds[i] != fold)];
        var x = Matrix<double>.Build.DenseOfRowVectors(kept.Select(table.X.Row));
        var training = new Table(x, [.. kept.Select(i => table.Y[i])]);
        RegressionModel model = training.Fit(options with { Offsets = kept.Select(i => offsets[i]).ToArray() }).Model;

        double LossOf(int row) =>
            Formulas.Value(options.Loss, model.PredictLinear(table.X.Row(row).ToArray(), offsets[row]), table.Y[row]);
        return Enumerable.Range(0, folds.Length).Except(kept).Average(LossOf);
    }
}
