using System.Collections.Concurrent;
using L1Native.Tests.Distributed;

namespace L1Native.Tests.Regression;

public class ScoreTests
{
    private static readonly double[] Lambdas = [0.2, 0.05, 0.01];

    [Fact]
    public void TheAreaIsTheShareOfPairsInOrder()
    {
        var random = new Random(1);
        double[] Draw(int levels) => [.. Enumerable.Range(0, 60).Select(_ => (double)random.Next(levels))];
        (double[] predictions, double[] targets, double[] weights) = (Draw(7), Draw(2), Draw(4));
        var pairs = (
            from i in Enumerable.Range(0, 60)
            from j in Enumerable.Range(0, 60)
            where targets[i] > targets[j]
            select (Weight: weights[i] * weights[j], Win: (1 + Math.Sign(predictions[i] - predictions[j])) / 2.0)
        ).ToArray();
        Assert.Equal(
            pairs.Sum(pair => pair.Weight * pair.Win) / pairs.Sum(pair => pair.Weight),
            Score.Auc.Measure(predictions, targets, weights),
            1e-14
        );
    }

    [Fact]
    public void MeansOverRowsHaveTheirClosedForms()
    {
        double[] Measure(params Score[] scores) =>
            Array.ConvertAll(scores, score => score.Measure([0.75, 0.25], [1, 1], [3, 1]));
        Assert.Equal([0.1875, 0.375, 0.25], Measure(Score.MeanSquaredError, Score.MeanAbsoluteError, Score.ErrorRate));
    }

    [Theory]
    [InlineData("auc", FoldScheme.ByRow)]
    [InlineData("mae", FoldScheme.ByRow)]
    [InlineData("error", FoldScheme.Forward)]
    public void TheCurveIsTheMeanScoreOfSeparateFits(string name, FoldScheme scheme)
    {
        Score score = new[] { Score.Auc, Score.MeanAbsoluteError, Score.ErrorRate }.Single(known => known.Name == name);
        Table table = Table.Random(Loss.Logistic, 160, 8, seed: 1);
        bool isForward = scheme == FoldScheme.Forward;
        int[] blocks = [.. Enumerable.Range(0, 160).Select(i => i / 40)];
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            Lambdas = Lambdas,
            Score = score,
            FoldScheme = scheme,
        };
        FitResult fit = table.Fit(isForward ? options with { Folds = 3 } : options with { FoldIndices = blocks });

        double ScoreOf(int block, double lambda)
        {
            double[] training = Array.ConvertAll(blocks, own => own < block || (own > block && !isForward) ? 1.0 : 0);
            RegressionModel model = table
                .Fit(
                    new()
                    {
                        Loss = Loss.Logistic,
                        Lambda = lambda,
                        Weights = training,
                    }
                )
                .Model;
            double[] predictions = new double[blocks.Length];
            model.Predict(table.Dense, predictions);
            return score.Measure(predictions, table.Y, Array.ConvertAll(blocks, own => own == block ? 1.0 : 0));
        }

        double[] expected = Array.ConvertAll(Lambdas, lambda =>
            blocks.Distinct().Skip(isForward ? 1 : 0).Average(block => ScoreOf(block, lambda))
        );
        Sample.AssertClose(expected, [.. fit.CrossValidation!.Points.Select(point => point.Score)], 1e-5);
        Assert.Equal(
            Lambdas[Array.IndexOf(expected, score.IsHigherBetter ? expected.Max() : expected.Min())],
            fit.Lambda
        );
    }

    [Fact]
    public void ACallersScoreSeesWholeGroupsInFoldsOfEqualWeight()
    {
        Table table = Table.Random(Loss.Squared, 120, 4, seed: 2);
        int[] groups = [.. Enumerable.Range(0, 120).Select(i => 20_000 + i % 12)];
        var recorder = new Recorder();
        table.Fit(
            new()
            {
                Lambdas = Lambdas.AsMemory(..1),
                FoldIndices = groups,
                FoldScheme = FoldScheme.ByGroup,
                Folds = 4,
                Score = recorder,
            }
        );

        Assert.Equal(4, recorder.Folds.Count);
        foreach (double[] targets in recorder.Folds)
            Assert.Equal(
                [10, 10, 10],
                targets.CountBy(y => groups[Array.IndexOf(table.Y, y)]).Select(pair => pair.Value)
            );
    }

    [Fact]
    public void TheSparserChoiceIsFitted()
    {
        FitResult fit = Table.Diabetes.Fit(new() { Select = LambdaChoice.OneStandardError });
        Assert.True(fit.Lambda > fit.CrossValidation!.BestLambda);
        Assert.Equal(fit.CrossValidation.OneStandardErrorLambda, fit.Lambda);
    }

    [Theory]
    [InlineData("squared", FoldScheme.ByGroup)]
    [InlineData("huber", FoldScheme.Forward)]
    public void ShardsFormTheSameFolds(string loss, FoldScheme scheme)
    {
        int[] groups = scheme == FoldScheme.ByGroup ? [.. Enumerable.Range(0, 90).Select(i => i % 17)] : [];
        Score? score = scheme == FoldScheme.ByGroup ? Score.MeanAbsoluteError : null;
        Sample sample = Sample
            .Of(loss)
            .With(options =>
                options with
                {
                    PathCount = 6,
                    MinRatio = 0.05,
                    Folds = 3,
                    FoldIndices = groups,
                    FoldScheme = scheme,
                    Score = score,
                }
            );
        Sample.AssertClose(Sample.Numbers(sample.Fit()), Sample.Numbers(sample.Fit([20, 55])), 1e-3);
    }

    [Fact]
    public void WhatCannotBeScoredIsRefused()
    {
        double[][] x =
        [
            [1],
            [2],
            [3],
            [4],
            [5],
            [6],
        ];
        void Refuses(string words, FitOptions options) =>
            Assert.Contains(
                words,
                Assert.Throws<ArgumentException>(() => Lasso.Fit(x, [0, 0, 1, 0, 1, 1], options)).Message
            );

        Refuses("needs the logistic loss", new() { Score = Score.Auc });
        Refuses("use fewer folds", new() { Score = Score.Auc, Loss = Loss.Logistic });
        Refuses("each row's group", new() { FoldScheme = FoldScheme.ByGroup });
    }

    [Theory]
    [InlineData(4, 2, 2)]
    [InlineData(3, 2, 2)]
    [InlineData(2, 4, 4)]
    [InlineData(2, 2, 3)]
    public void ListsOfUnequalLengthsAreRefused(int predictions, int targets, int weights)
    {
        Score[] scores =
        [
            Score.MeanSquaredError,
            Score.MeanAbsoluteError,
            Score.ErrorRate,
            Score.Auc,
            Score.Concordance,
            Score.Deviance(Loss.Poisson),
            Score.Deviance(Loss.Multinomial),
            Score.Deviance(Loss.Cox()),
        ];
        static double[] Ones(int count) => [.. Enumerable.Repeat(1.0, count)];
        Assert.All(scores, score =>
            Assert.Throws<ArgumentException>(() => score.Measure(Ones(predictions), Ones(targets), Ones(weights)))
        );
    }

    private sealed class Recorder() : Score("recorder", isHigherBetter: false)
    {
        public ConcurrentBag<double[]> Folds { get; } = [];

        public override double Measure(
            ReadOnlySpan<double> predictions,
            ReadOnlySpan<double> targets,
            ReadOnlySpan<double> weights
        )
        {
            Folds.Add(targets.ToArray());
            return 0;
        }
    }
}
