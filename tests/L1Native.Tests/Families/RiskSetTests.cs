using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Families;

/// <summary>Cox's model with strata and entry times, against sums that are written out row by row.</summary>
public class RiskSetTests
{
    /// <summary>Subtracting the rows that enter late would leave nothing of a small sum beside a large one.</summary>
    [Theory]
    [InlineData(Ties.Efron, 1, 3)]
    [InlineData(Ties.Breslow, 40, 250)]
    [InlineData(Ties.Efron, 1000, 250)]
    [InlineData(Ties.Efron, 7, 5000)]
    [InlineData(Ties.Breslow, 1000, 5000)]
    public void TheLossAndItsSlopesKeepTheirDigitsAtAnyRange(Ties ties, int distinctTimes, double range)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            var random = new Random(seed);
            double[] Draw(Func<double> next) => [.. Enumerable.Range(0, 80).Select(_ => next())];
            double[] times = Draw(() => 1 + random.Next(distinctTimes));
            var survival = new SurvivalTimes(times, Array.ConvertAll(times, _ => random.Next(3) > 0))
            {
                Entries = Array.ConvertAll(times, time => (double)random.Next((int)time)),
                Strata = Array.ConvertAll(times, _ => random.Next(1 + seed % 3)),
            };
            double[] weights = Draw(() => random.Next(4));
            double[] z = Draw(() => range * (2 * random.NextDouble() - 1));
            RiskSets sets = new RiskSetBuilder(survival, weights, ties).Build(survival.SortLatestFirst());
            var losses = new PartialLikelihood(Loss.Cox(ties), sets, times, weights, offsets: null, constant: 0);
            double[] slopes = new double[80];
            losses.Differentiate(z, slopes, new double[80]);

            (double value, double[] expectedSlopes) = WriteOut(survival, weights, z, ties);
            Assert.Equal(value, losses.Sum(z), 1e-12 * value);
            Assert.Equal(expectedSlopes, slopes, (a, b) => Math.Abs(a - b) < 1e-9);
        }
    }

    /// <summary>A row that is cut in two at some time is at risk just as before.</summary>
    [Theory]
    [InlineData("efron")]
    [InlineData("breslow")]
    public void SplittingEachRowInTimeChangesNoCoefficient(string ties)
    {
        Cohort whole = Cohort.Of(ties).With(options => options with { Lambda = 0, Offsets = default });
        double[] weights = whole.Options.Weights.ToArray();
        double[] cuts = Array.ConvertAll(whole.Y, time => Math.Floor(time / 2));
        double[] ends = Array.ConvertAll(whole.Y, time => time + 1);
        FitOptions options = whole.Options with
        {
            Weights = (double[])[.. weights, .. weights],
            Events = (double[])[.. new double[60], .. whole.Options.Events.Span],
            Entries = (double[])[.. Enumerable.Repeat(-1.0, 60), .. cuts],
        };
        FitResult split = new Cohort(whole.X.Stack(whole.X), [.. cuts, .. ends], options).Fit();
        Assert.Equal(whole.Fit().Model.Coefficients.ToArray(), split.Model.Coefficients.ToArray(), AreClose);
    }

    [Fact]
    public void EachStratumExpectsAsManyEventsAsItHad()
    {
        Cohort cohort = Cohort.Of("staggered breslow");
        RegressionModel model = cohort.Fit(0.05).Model;
        FitOptions options = cohort.Options;
        double Surplus(int i)
        {
            BaselineHazard baseline = model.BaselinesByStratum![cohort.StratumOf(i)];
            double z = model.PredictLinear(cohort.X.Row(i).ToArray(), options.Offsets.Span[i]);
            double expected =
                baseline.CumulativeHazard(z, cohort.Y[i]) - baseline.CumulativeHazard(z, options.Entries.Span[i]);
            return options.Weights.Span[i] * (options.Events.Span[i] - expected);
        }

        Assert.Null(model.Baseline);
        Assert.Equal([-7, 0, 7], model.BaselinesByStratum!.Keys);
        Assert.All(Enumerable.Range(0, 60).GroupBy(cohort.StratumOf), rows => Assert.Equal(0, rows.Sum(Surplus), 1e-9));
    }

    /// <summary>For pairs, the conditional likelihood is the logistic loss of their differences.</summary>
    [Fact]
    public void MatchedPairsGiveConditionalLogisticRegression()
    {
        var random = new Random(1);
        Matrix<double> x = Matrix<double>.Build.Dense(400, 3, (i, j) =>
            random.NextDouble() + 0.1 * j * (i % 2) + i / 2
        );
        var pairs = new FitOptions
        {
            Loss = Loss.Cox(),
            Lambda = 0,
            Events = Enumerable.Range(0, 400).Select(i => (double)(i % 2)).ToArray(),
            Strata = Enumerable.Range(0, 400).Select(i => i / 2).ToArray(),
        };
        FitResult matched = new Cohort(x, [.. Enumerable.Repeat(1.0, 400)], pairs).Fit();

        double[] labels = [.. Enumerable.Range(0, 200).Select(pair => (double)(pair % 2))];
        double[][] differences =
        [
            .. labels.Select((label, k) => ((2 * label - 1) * (x.Row(2 * k + 1) - x.Row(2 * k))).ToArray()),
        ];
        FitResult logistic = Lasso.Fit(
            differences,
            labels,
            new()
            {
                Loss = Loss.Logistic,
                Lambda = 0,
                Intercept = false,
            }
        );
        Assert.Equal(SolveStatus.Converged, matched.Status);
        Assert.Equal(logistic.Model.Coefficients.ToArray(), matched.Model.Coefficients.ToArray(), (a, b) =>
            Math.Abs(a - b) < 1e-4
        );
    }

    [Fact]
    public void AnEntryThatDiffersFromAnEventByRoundingIsNotBeforeIt()
    {
        Cohort cohort = Cohort.Of("staggered efron");
        double[] rounded = Array.ConvertAll(cohort.Options.Entries.ToArray(), entry => entry - 1e-13);
        Assert.Equal(
            cohort.Fit(0.1).Objective,
            cohort.With(options => options with { Entries = rounded }).Fit(0.1).Objective,
            1e-12
        );
    }

    [Fact]
    public void ConcordanceComparesOnlyRowsThatWereAtRiskTogether()
    {
        Cohort cohort = Cohort.Of("staggered efron", rows: 150);
        (double[] times, double[] risks) = (cohort.Y, cohort.X.Column(0).ToArray());
        (double[] events, double[] weights) = (cohort.Options.Events.ToArray(), cohort.Options.Weights.ToArray());
        var pairs = (
            from i in Enumerable.Range(0, 150)
            from j in Enumerable.Range(0, 150)
            where events[i] == 1 && cohort.IsAtRisk(j, i) && (times[j] > times[i] || events[j] == 0)
            select (Weight: weights[i] * weights[j], Win: (1 + Math.Sign(risks[i] - risks[j])) / 2.0)
        ).ToArray();
        double[] signed = [.. times.Zip(events, (time, ended) => ended == 1 ? time : -time)];
        Assert.Equal(
            pairs.Sum(pair => pair.Weight * pair.Win) / pairs.Sum(pair => pair.Weight),
            Score.Concordance.Measure(risks, signed, weights, cohort.Options.Entries.Span, cohort.Options.Strata.Span),
            1e-13
        );
    }

    /// <summary>The proof costs more on large risk sets, and a solve must aim lower to meet it.</summary>
    [Fact]
    public void ALargePathProvesNearlyEveryLambdaInOneIteration()
    {
        Cohort cohort = Cohort.Of("efron", rows: 20_000, columns: 40);
        PathResult path = Lasso.Path(cohort.Dense, cohort.Y, cohort.Options with { MinRatio = 0.001 });
        Assert.All(path.Points, point => Assert.InRange(point.DualityGap!.Value, 0, 1e-6 * point.Objective));
        Assert.InRange(path.Points.Sum(point => point.Iterations), 1, 1.05 * path.Points.Count);
    }

    private static bool AreClose(double a, double b) => Math.Abs(a - b) < 1e-7;

    private static (double Value, double[] Slopes) WriteOut(
        SurvivalTimes survival,
        double[] weights,
        double[] z,
        Ties ties
    )
    {
        (double[] times, bool[] isEvent) = survival;
        int[] rows = [.. Enumerable.Range(0, z.Length).Where(i => weights[i] > 0)];
        double value = 0;
        double[] slopes = [.. weights.Select((weight, i) => isEvent[i] ? -weight : 0)];
        foreach (var tied in rows.Where(i => isEvent[i]).GroupBy(i => (Time: times[i], Stratum: survival.Strata[i])))
        {
            (double time, int stratum) = tied.Key;
            int[] set = Array.FindAll(rows, i =>
                survival.Strata[i] == stratum && survival.Entries[i] < time && times[i] >= time
            );
            double level = set.Max(i => z[i]);
            double weight = tied.Average(i => weights[i]);
            foreach ((int gone, int own) in tied.Index())
            {
                double left = ties == Ties.Efron ? 1 - (double)gone / tied.Count() : 1;
                double RiskOf(int i) => weights[i] * Math.Exp(z[i] - level) * (tied.Contains(i) ? left : 1);
                double total = set.Sum(RiskOf);
                value += weight * Math.Log(total) + weights[own] * (level - z[own]);
                foreach (int i in set)
                    slopes[i] += weight * RiskOf(i) / total;
            }
        }
        return (value, slopes);
    }
}
