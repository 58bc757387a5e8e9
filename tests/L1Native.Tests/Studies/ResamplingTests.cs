using L1Native.Tests.Distributed;
using L1Native.Tests.Families;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Studies;

/// <summary>Nested scores, out-of-fold predictions and the choice of l1 ratio, against fits of copied rows.</summary>
public class ResamplingTests
{
    private static readonly int[] FoldOfRow = [.. Enumerable.Range(0, 120).Select(row => row / 30)];

    private static readonly Func<FitOptions, FitOptions> Everything = options =>
        options with
        {
            L1Ratios = new[] { 0.5, 1 },
            Nested = true,
            KeepPredictions = true,
            Stability = 6,
        };

    [Theory]
    [InlineData("squared", "mae")]
    [InlineData("logistic", "auc")]
    [InlineData("negative-binomial", "mse")]
    [InlineData("multinomial", "mse")]
    [InlineData("staggered efron", "concordance")]
    public void ANestedScoreIsThatOfAWholeFitWithoutEachFold(string family, string name)
    {
        Score score = new[] { Score.MeanAbsoluteError, Score.MeanSquaredError, Score.Auc, Score.Concordance }.Single(
            each => each.Name == name
        );
        Cohort cohort = Cases
            .Of(family)
            .With(options => options with { FoldIndices = FoldOfRow, Score = score, L1Ratios = new[] { 1, 0.2 } });
        double[] byFold =
        [
            .. Enumerable
                .Range(0, 4)
                .Select(fold => cohort.Only(RowsOf(fold)).Measure(score, cohort.Without(RowsOf(fold)).Fit().Model)),
        ];

        NestedResult nested = cohort.With(options => options with { Nested = true }).Fit().Nested!;
        double error = Math.Sqrt(byFold.Sum(value => Math.Pow(value - byFold.Average(), 2)) / 4 / 3);
        Sample.AssertClose([byFold.Average(), error], [nested.Score, nested.StandardError], 1e-4);
    }

    /// <summary>With one lambda there is nothing to choose, and so nothing to be optimistic about.</summary>
    [Theory]
    [InlineData("squared")]
    [InlineData("poisson")]
    [InlineData("multinomial")]
    [InlineData("staggered breslow")]
    public void WithoutAChoiceTheNestedLossIsTheCurves(string family)
    {
        FitResult fit = Cases
            .Of(family)
            .With(options => options with { Lambdas = (double[])[0.02], Nested = true })
            .Fit();
        CrossValidationPoint point = fit.CrossValidation!.Points.Single();
        Sample.AssertClose(
            [point.Score, point.StandardError, fit.CrossValidation.LeastLoss],
            [fit.Nested!.Score, fit.Nested.StandardError, fit.Nested.LeastLoss],
            1e-5
        );
    }

    [Theory]
    [InlineData("squared", false)]
    [InlineData("squared", true)]
    [InlineData("gamma", false)]
    [InlineData("multinomial", true)]
    public void EachRowIsPredictedByAFitThatLackedIt(string family, bool isNested)
    {
        Cohort cohort = Cases.Of(family).With(options => options with { FoldIndices = FoldOfRow, Relax = 0.5 });
        FitResult fit = cohort.With(options => options with { KeepPredictions = true, Nested = isNested }).Fit();
        cohort = cohort.With(options => options with { Lambda = isNested ? null : fit.Lambda });
        double[] expected =
        [
            .. Enumerable
                .Range(0, 4)
                .SelectMany(fold => cohort.Only(RowsOf(fold)).Predict(cohort.Without(RowsOf(fold)).Fit().Model)),
        ];
        Sample.AssertClose(expected, fit.OutOfFoldPredictions.ToArray(), 1e-4);
    }

    [Fact]
    public void ForwardFoldsLeaveTheFirstRowsUnpredictedAndTheModelPredictsTheHoldout()
    {
        Cohort cohort = Cases
            .Of("squared")
            .With(options =>
                options with
                {
                    FoldScheme = FoldScheme.Forward,
                    Holdout = 1 / 3.0,
                    KeepPredictions = true,
                }
            );
        FitResult fit = cohort.Fit();
        double[] predictions = fit.OutOfFoldPredictions.ToArray();
        Assert.Equal(Enumerable.Range(0, 20), Enumerable.Range(0, 120).Where(row => double.IsNaN(predictions[row])));
        Sample.AssertClose(cohort.Predict(fit.Model)[80..], predictions[80..], 1e-10);
    }

    [Theory]
    [InlineData("squared", 3000)]
    [InlineData("squared", 40)]
    [InlineData("logistic", 120)]
    [InlineData("tukey", 120)]
    [InlineData("staggered efron", 120)]
    public void TheChosenRatioIsTheBestOfSeparateFits(string family, int rows)
    {
        double[] ratios = [0, 1, 0.3];
        Cohort cohort = Cases
            .Of(family, rows, columns: 20)
            .With(options => options with { MinRatio = null, KeepPath = true });
        FitResult[] alone = Array.ConvertAll(ratios, ratio =>
            cohort.With(options => options with { L1Ratio = ratio }).Fit()
        );
        static double ScoreOf(FitResult fit) => fit.CrossValidation!.Points.Min(point => point.Score);
        FitResult best = alone.MinBy(ScoreOf)!;

        FitResult chosen = cohort.With(options => options with { L1Ratios = ratios }).Fit();
        Assert.Equal(best.L1Ratio, chosen.L1Ratio);
        Assert.Equal(best.LambdaMax, chosen.LambdaMax, 1e-9 * best.LambdaMax);
        Sample.AssertClose(Sample.Numbers(best), Sample.Numbers(chosen), 1e-5);
        Sample.AssertClose(
            Sample.Numbers(best.CrossValidation!.Path!),
            Sample.Numbers(chosen.CrossValidation!.Path!),
            1e-5
        );
        Sample.AssertClose(
            [.. alone.Select(ScoreOf)],
            [.. ratios.Select(ratio => chosen.CrossValidation.BestByL1Ratio[ratio].Score)],
            1e-5
        );
    }

    /// <summary>Each ratio alone takes a pass for the moments, and one for the folds' Gram matrices.</summary>
    [Fact]
    public void FurtherRatiosShareThePassesOverTallData()
    {
        double[] ratios = [1, 0.7, 0.4];
        Cohort cohort = Cases
            .Of("squared", rows: 20_000, columns: 20)
            .With(options => options with { PathCount = 100 });
        long apart = ratios.Sum(ratio => cohort.With(options => options with { L1Ratio = ratio }).Fit().Work.Passes);
        Assert.InRange(cohort.With(options => options with { L1Ratios = ratios }).Fit().Work.Passes, 1, apart - 4);
    }

    [Theory]
    [InlineData("squared")]
    [InlineData("logistic")]
    public void NeitherLayoutNorThreadsNorRanksChangeAStudy(string loss)
    {
        static double[] Numbers(FitResult fit) =>
            [fit.L1Ratio, fit.Nested!.Score, .. fit.Stability!.Shares.Span, .. Sample.Numbers(fit)];
        Sample data = Sample
            .Of(loss)
            .With(options => Everything(options) with { PathCount = 10, MinRatio = 0.05, Folds = 3 });
        double[] expected = Numbers(data.Fit());

        Sample.AssertClose(expected, Numbers(data.With(options => options with { Threads = 3 }).Fit()), 1e-9);
        Sample.AssertClose(
            expected,
            Numbers((data with { Storage = [(Layout.Sparse, StorageOrder.RowMajor)] }).Fit()),
            1e-5
        );
        Sample.AssertClose(expected, Numbers(data.Fit(cuts: [20, 20, 70])), 1e-5);
    }

    [Fact]
    public void ProgressRisesToOneOnTheCallersThread()
    {
        var shares = new List<(double Share, int Thread)>();
        Cases
            .Of("logistic")
            .With(options =>
                Everything(options) with
                {
                    Holdout = 0.2,
                    OnProgress = share => shares.Add((share, Environment.CurrentManagedThreadId)),
                }
            )
            .Fit();
        Assert.All(shares.Zip(shares.Skip(1)), pair => Assert.True(pair.First.Share < pair.Second.Share));
        Assert.All(shares, report => Assert.Equal(Environment.CurrentManagedThreadId, report.Thread));
        Assert.Equal(1, shares[^1].Share);
        Assert.InRange(shares.Count, 6, 100);
    }

    [Theory]
    [InlineData(0.01, false, false)]
    [InlineData(0.3, true, false)]
    [InlineData(0.99, true, true)]
    public void AStopKeepsWhatWasFinished(double stopAt, bool hasModel, bool hasNested)
    {
        using var stop = new CancellationTokenSource();
        void Watch(double share)
        {
            if (share > stopAt)
                stop.Cancel();
        }

        Cohort cohort = Cases.Of("logistic").With(options => Everything(options) with { Threads = 1 });
        FitResult fit = cohort
            .With(options => options with { OnProgress = Watch, CancellationToken = stop.Token })
            .Fit();
        Assert.Equal(SolveStatus.Cancelled, fit.Status);
        Assert.Equal(hasModel, fit.Model.Status == SolveStatus.Converged);
        Assert.Equal(hasNested, fit.Nested is not null);
        Assert.Null(fit.Stability);
        Assert.Contains(fit.Warnings, warning => warning.Contains("incomplete"));
        if (hasModel)
            Assert.Equal(cohort.Fit().Objective, fit.Objective);
    }

    [Fact]
    public void AStudyWithNoTimeSaysSo()
    {
        FitResult fit = Cases
            .Of("efron")
            .With(options => Everything(options) with { Holdout = 0.3, TimeLimit = TimeSpan.Zero })
            .Fit();
        Assert.Equal((SolveStatus.TimeLimit, null, null), (fit.Status, fit.Holdout, fit.Nested));
    }

    [Fact]
    public void DataWithNothingToFindStillGetsItsStudy()
    {
        Cohort cohort = Cases.Of("squared") with { X = Matrix<double>.Build.Dense(120, 6, 1) };
        FitResult fit = cohort.With(options => Everything(options) with { Holdout = 0.3 }).Fit();
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.True(fit.Nested!.Score > 0);
        Assert.Equal(new double[6], fit.Stability!.Shares.ToArray());
        Assert.Empty(fit.Holdout!.Intervals);
    }

    [Fact]
    public void WhatCannotWorkIsRefusedBeforeAnyWork()
    {
        Cohort cohort = Cases.Of("logistic");
        double[] ratios = [0.5, 1];
        cohort.AssertRefused("among l1 ratios", options => options with { L1Ratios = ratios, Lambda = 1 });
        cohort.AssertRefused("not both", options => options with { L1Ratios = ratios, L1Ratio = 0.3 });
        cohort.AssertRefused("twice", options => options with { L1Ratios = new[] { 1.0, 1 } });
        cohort.AssertRefused("Each l1 ratio must be from 0 to 1", options =>
            options with
            {
                L1Ratios = new[] { 0, double.NaN },
            }
        );
        cohort.AssertRefused("takes no given lambda", options => options with { Nested = true, LambdaRatio = 0.1 });
        cohort.AssertRefused("fold 1 leaves too little", options =>
            options with
            {
                Nested = true,
                FoldIndices = Array.ConvertAll(FoldOfRow, fold => fold / 2),
            }
        );
        cohort.AssertRefused("A checkpoint keeps one curve", options =>
            options with
            {
                Nested = true,
                Checkpoint = "unused",
            }
        );
        cohort.AssertRefused("between 0 and 1", options => options with { Holdout = 1 });
        cohort.AssertRefused("too small", options => options with { Holdout = 0.001 });
        cohort.AssertRefused("fewer than 2 rows", options => options with { Holdout = 0.999 });
        cohort.AssertRefused("Ridge keeps every feature", options => options with { Stability = 10, L1Ratio = 0 });
        cohort.AssertRefused("under the number of features", options =>
            options with
            {
                Stability = 10,
                StabilitySize = 6,
            }
        );
        cohort.AssertRefused("needs its half-samples", options => options with { StabilitySize = 2 });
        (cohort with { Y = [.. new double[119], 1] }).AssertRefused("takes all the rows of a label", options =>
            options with
            {
                Holdout = 0.1,
                FoldScheme = FoldScheme.Forward,
            }
        );

        FitOptions held = new() { Holdout = 0.2 };
        Assert.Contains(
            "a holdout",
            Assert.Throws<ArgumentException>(() => Lasso.Path(cohort.Dense, cohort.Y, held)).Message
        );
        Assert.Contains(
            "a holdout",
            Assert
                .Throws<ArgumentException>(() =>
                    L1Solver.Minimize(new Problem(cohort.Dense, cohort.Y, Loss.Squared, 1), held)
                )
                .Message
        );
        Assert.Contains(
            "across ranks",
            ThreadRanks.Refusal<ArgumentException>(2, reducer =>
                Lasso.Fit(cohort.Dense, cohort.Y, held with { Reducer = reducer })
            )
        );
    }

    [Fact]
    public void AConfusionTableWeighsRowsAndProportions()
    {
        var table = ConfusionTable.Of([0.1, 0.3, 0.3, 0.9], [1, 0, 1, 0.25], threshold: 0.3, weights: [1, 2, 3, 4]);
        Assert.Equal(
            new ConfusionTable(TruePositives: 4, FalsePositives: 5, FalseNegatives: 1, TrueNegatives: 0),
            table
        );
        Assert.Equal((4 / 9.0, 0.8, 0.6), (table.Precision, table.Recall, table.ErrorRate));
        Assert.Throws<ArgumentException>(() => ConfusionTable.Of([0.5], [-1], 0.5));
    }

    private static IEnumerable<int> RowsOf(int fold) => Enumerable.Range(30 * fold, 30);
}
