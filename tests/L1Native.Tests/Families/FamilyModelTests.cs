using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Families;

public class FamilyModelTests
{
    /// <summary>Each class takes half of the log odds, so the penalty on the two is the logistic one.</summary>
    [Fact]
    public void TwoClassesAreTheLogisticModel()
    {
        Cohort three = Cohort.Of("multinomial").With(options => options with { Lambda = 0.02 });
        Cohort two = three with { Y = Array.ConvertAll(three.Y, y => Math.Min(y, 5)) };
        RegressionModel model = two.Fit().Model;
        RegressionModel logistic = two.With(options => options with { Loss = Loss.Logistic }).Fit().Model;

        double[] chances = new double[120];
        double[] labels = new double[60];
        model.PredictProbabilities(two.Dense, chances);
        model.Predict(two.Dense, labels);
        for (int i = 0; i < 60; i++)
        {
            double[] row = two.X.Row(i).ToArray();
            Assert.Equal(logistic.Predict(row), chances[2 * i + 1], 1e-4);
            Assert.Equal(chances[2 * i + 1] > 0.5 ? 5 : -5, labels[i]);
            Assert.Equal(labels[i], model.Predict(row));
        }

        Assert.Throws<InvalidOperationException>(() => model.PredictLinear(new double[6]));
    }

    /// <summary>Of five rows, one ends at 1, one is censored at 2, two end at 3, and one is censored at 4.</summary>
    [Theory]
    [InlineData(Ties.Breslow, 1 / 5.0 + 2 / 3.0)]
    [InlineData(Ties.Efron, 1 / 5.0 + 1 / 3.0 + 1 / 2.0)]
    public void WithoutEffectsTheBaselineIsNelsonAndAalens(Ties ties, double lastHazard)
    {
        var options = new FitOptions
        {
            Loss = Loss.Cox(ties),
            Events = new double[] { 1, 1, 0, 1, 0 },
            LambdaRatio = 1,
        };
        BaselineHazard baseline = Lasso
            .Fit(
                [
                    [1],
                    [5],
                    [2],
                    [3],
                    [4],
                ],
                [3, 1, 2, 3, 4],
                options
            )
            .Model.Baseline!;
        double[] times = [0.5, 1, 2.5, 3, 9];
        Assert.Equal(
            [0, 0.2, 0.2, lastHazard, lastHazard],
            times.Select(time => -Math.Log(baseline.Survival(0, time))),
            (a, b) => Math.Abs(a - b) < 1e-14
        );
    }

    /// <summary>
    /// Breslow's hazard makes the rows' expected events add up to the true ones, wherever the features lie.
    /// </summary>
    [Theory]
    [InlineData(0)]
    [InlineData(1e5)]
    public void TheRowsExpectAsManyEventsAsThereWere(double shift)
    {
        Cohort cohort = Cohort.Of("breslow");
        cohort = cohort with { X = cohort.X + shift };
        RegressionModel model = cohort.Fit(0.05).Model;
        double Surplus(int i)
        {
            double z = model.PredictLinear(cohort.X.Row(i).ToArray(), cohort.Options.Offsets.Span[i]);
            return cohort.Options.Weights.Span[i]
                * (cohort.Options.Events.Span[i] + Math.Log(model.Baseline!.Survival(z, cohort.Y[i])));
        }

        Assert.Equal(0, model.Intercept);
        Assert.Equal(0, Enumerable.Range(0, 60).Sum(Surplus), 1e-6);
    }

    [Theory]
    [InlineData("efron")]
    [InlineData("breslow")]
    public void TimesMayAllBeTiedAndOffsetsHuge(string ties)
    {
        Cohort cohort = Cohort.Of(ties) with { Y = new double[60] };
        FitResult fit = cohort.Fit(0.2);
        Assert.InRange(cohort.SteepestDescent(fit.Model), 0, 1e-4);

        double[] huge = [.. cohort.Options.Offsets.ToArray().Select(offset => offset + 5000)];
        Assert.Equal(fit.Objective, cohort.With(options => options with { Offsets = huge }).Fit(0.2).Objective, 1e-7);
    }

    /// <summary>A far row that ends first, or a far member of its class, adds nothing to the loss.</summary>
    [Theory]
    [InlineData("efron")]
    [InlineData("multinomial")]
    public void ARowWhoseExponentialOverflowsIsFitted(string family)
    {
        Cohort cohort = Cohort
            .Of(family)
            .With(options => options with { Weights = default, Offsets = default, Standardize = false, Lambda = 0.01 });
        RegressionModel plain = cohort.Fit().Model;
        double sign = family == "efron" ? Math.Sign(plain.Coefficients[1]) : -1;
        Matrix<double> x = cohort.X.Stack(Matrix<double>.Build.Dense(1, 6, (_, j) => j == 1 ? sign * 1e4 : 0));
        FitOptions options = cohort.Options with { Lambda = 0.01 * 60 / 61 };
        Cohort extended =
            family == "efron"
                ? new(
                    x,
                    [.. cohort.Y.Select(time => time + 1), 0],
                    options with
                    {
                        Events = (double[])[.. options.Events.Span, 1],
                    }
                )
                : new(x, [.. cohort.Y, 15], options);

        FitResult fit = extended.Fit();
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(plain.Coefficients.ToArray(), fit.Model.Coefficients.ToArray(), (a, b) => Math.Abs(a - b) < 1e-2);
    }

    [Fact]
    public void ConcordanceIsTheShareOfComparablePairsInOrder()
    {
        var random = new Random(1);
        double[] Draw(int levels) => [.. Enumerable.Range(0, 60).Select(_ => (double)random.Next(levels))];
        (double[] risks, double[] times, double[] events, double[] weights) = (Draw(7), Draw(9), Draw(2), Draw(4));
        var pairs = (
            from i in Enumerable.Range(0, 60)
            from j in Enumerable.Range(0, 60)
            where events[i] == 1 && (times[j] > times[i] || (times[j] == times[i] && events[j] == 0))
            select (Weight: weights[i] * weights[j], Win: (1 + Math.Sign(risks[i] - risks[j])) / 2.0)
        ).ToArray();
        double[] signed = [.. times.Zip(events, (time, ended) => ended == 1 ? time : -time)];
        Assert.Equal(
            pairs.Sum(pair => pair.Weight * pair.Win) / pairs.Sum(pair => pair.Weight),
            Score.Concordance.Measure(risks, signed, weights),
            1e-14
        );
    }

    [Fact]
    public void DeviancesAndClassScoresHaveTheirClosedForms()
    {
        static double Measure(Score score, double[] predictions, double[] targets) =>
            score.Measure(predictions, targets, [1, 1]);

        double[] chances = [0.5, 0.25, 0.25, 0.125, 0.75, 0.125];
        Assert.Equal(2.5, Measure(Score.Deviance(Loss.Squared), [1, 2], [2, 4]), 1e-14);
        Assert.Equal(-Math.Log(0.8 * 0.6), Measure(Score.Deviance(Loss.Logistic), [0.8, 0.4], [1, 0]), 1e-14);
        Assert.Equal(1 + 4 * Math.Log(2) - 2, Measure(Score.Deviance(Loss.Poisson), [1, 2], [0, 4]), 1e-14);
        Assert.Equal(Math.Log(4 / 3.0), Measure(Score.Deviance(Loss.Cox()), [3, 1], [1, -2]), 1e-14);
        Assert.Equal(Math.Log(16), Measure(Score.Deviance(Loss.Multinomial), chances, [0, 2]), 1e-14);
        Assert.Equal(
            (0.5, 1.375),
            (Measure(Score.ErrorRate, chances, [0, 2]), Measure(Score.MeanAbsoluteError, chances, [0, 2]))
        );
    }

    /// <summary>Merging copies of a column that differ by a constant moves the intercepts after the solve.</summary>
    [Fact]
    public void TheClassesInterceptsSumToZeroAtEveryLambda()
    {
        Cohort cohort = Cohort.Of("multinomial");
        cohort.X.SetColumn(5, cohort.X.Column(1) + 100);
        PathResult path = Lasso.Path(cohort.Dense, cohort.Y, cohort.Options with { PathCount = 10 });
        RegressionModel[] models =
        [
            cohort.Fit(lambdaRatio: 0.05).Model,
            .. path.Points.Select(point => point.ToModel()),
        ];
        Assert.All(models, model => Assert.Equal(0, model.Intercepts.ToArray().Sum(), 1e-10));
    }
}
