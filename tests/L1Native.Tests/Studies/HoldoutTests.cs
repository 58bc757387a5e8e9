using L1Native.Tests.Distributed;
using L1Native.Tests.Families;
using L1Native.Tests.Operators;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Studies;

public class HoldoutTests
{
    public static TheoryData<string> ConvexFamilies =>
        [
            "squared",
            "huber",
            "logistic",
            "poisson",
            "negative-binomial",
            "gamma",
            "tweedie",
            "multinomial",
            "efron",
            "staggered breslow",
        ];

    [Theory]
    [MemberData(nameof(ConvexFamilies))]
    [InlineData("student-t")]
    public void TheFitIsThatOfTheOtherRowsAlone(string family)
    {
        Cohort cohort = Cases.Of(family);
        FitResult fit = cohort.With(options => options with { Holdout = 0.25 }).Fit();
        HoldoutResult holdout = fit.Holdout!;
        Assert.Equal(30, holdout.Rows.Count);
        Sample.AssertClose(Sample.Numbers(cohort.Without(holdout.Rows).Fit()), Sample.Numbers(fit), 1e-4);

        IReadOnlyList<Score> scores = Score.AllFor(fit.Model.Loss);
        Assert.Equal(scores.Select(score => score.Name), holdout.Scores.Keys);
        Sample.AssertClose(
            [.. scores.Select(score => cohort.Only(holdout.Rows).Measure(score, fit.Model))],
            [.. holdout.Scores.Values],
            1e-8
        );
    }

    [Fact]
    public void LeastSquaresHasTheTextbooksHC3Intervals()
    {
        Cohort cohort = Cases.Of("squared").With(options => options with { Weights = default, Offsets = default });
        HoldoutResult holdout = cohort.With(options => options with { Holdout = 0.5, Lambda = 0 }).Fit().Holdout!;
        Cohort held = cohort.Only(holdout.Rows);
        Matrix<double> x = held.X.InsertColumn(6, Vector<double>.Build.Dense(60, 1));
        Matrix<double> influences = x.PseudoInverse();
        Vector<double> estimates = influences * Vector<double>.Build.Dense(held.Y);
        Vector<double> inflated =
            (Vector<double>.Build.Dense(held.Y) - x * estimates) / (1 - (x * influences).Diagonal());

        Assert.Equal(Enumerable.Range(0, 6), holdout.Intervals.Select(interval => interval.Column));
        foreach (CoefficientInterval interval in holdout.Intervals)
        {
            Vector<double> own = influences.Row(interval.Column);
            double error = own.PointwiseMultiply(inflated).L2Norm();
            double degrees = Math.Pow(own * own, 2) / own.PointwisePower(4).Sum() - 1;
            Assert.Equal(estimates[interval.Column], interval.Estimate, 1e-6 * error);
            Assert.Equal(error, interval.StandardError, 1e-6 * error);
            Assert.Equal(StudentT.InvCDF(0, error, degrees, 0.975), interval.High - interval.Estimate, 1e-3 * error);
            Assert.Equal(interval.Estimate, (interval.Low + interval.High) / 2, 1e-9 * error);
        }
    }

    /// <summary>With groups, each row has a copy, and intervals that took them apart would be too narrow.</summary>
    [Theory]
    [MemberData(nameof(ConvexFamilies))]
    public void TheErrorsAreThoseOfLeavingOutEachGroup(string family)
    {
        Cohort cohort = Cases.Of(family, rows: 400, columns: 3).Only(Enumerable.Range(0, 800).Select(row => row / 2));
        int[] groups = [.. Enumerable.Range(0, 800).Select(row => row / 2)];
        FitResult fit = cohort
            .With(options =>
                options with
                {
                    Holdout = 0.5,
                    LambdaRatio = 0.01,
                    FoldScheme = FoldScheme.ByGroup,
                    FoldIndices = groups,
                }
            )
            .Fit();
        Cohort held = cohort
            .Only(fit.Holdout!.Rows)
            .With(options => options with { Lambda = 0, Loss = fit.Model.Loss });
        RegressionModel all = held.Fit().Model;
        RegressionModel[] others =
        [
            .. Enumerable.Range(0, 200).Select(k => held.Without([2 * k, 2 * k + 1]).Fit().Model),
        ];

        Assert.Equal(fit.Nonzeros, fit.Holdout.Intervals.Count);
        Assert.All(fit.Holdout.Intervals, interval =>
        {
            double estimate = CoefficientIn(all, interval);
            double jackknife = Math.Sqrt(others.Sum(model => Math.Pow(CoefficientIn(model, interval) - estimate, 2)));
            Assert.Equal(estimate, interval.Estimate, 1e-3 * jackknife);
            Assert.Equal(jackknife, interval.StandardError, 0.1 * jackknife);
        });
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("staggered efron")]
    public void EveryLayoutGivesTheSameIntervals(string family)
    {
        Cohort cohort = Cases.Of(family).With(options => options with { Holdout = 0.5, LambdaRatio = 0.05 });
        double[] EndsOf(FitResult fit) => [.. fit.Holdout!.Intervals.SelectMany(each => new[] { each.Low, each.High })];
        double[] expected = EndsOf(cohort.Fit());
        Assert.NotEmpty(expected);
        foreach (StorageOrder order in Enum.GetValues<StorageOrder>())
        {
            foreach (Layout layout in new[] { Layout.Dense, Layout.Sparse })
                Sample.AssertClose(
                    expected,
                    EndsOf(Lasso.Fit(Matrices.Store(cohort.X, layout, order), cohort.Y, cohort.Options)),
                    1e-6
                );
        }
    }

    [Fact]
    public void TheHeldOutRowsFollowTheSeedTheLabelsAndTheScheme()
    {
        Cohort cohort = Cases.Of("logistic").With(options => options with { Holdout = 0.25, LambdaRatio = 0.5 });
        IReadOnlyList<int> RowsUnder(Func<FitOptions, FitOptions> change) => cohort.With(change).Fit().Holdout!.Rows;
        IReadOnlyList<int> usual = RowsUnder(options => options);
        Assert.Equal(usual, RowsUnder(options => options with { Threads = 1 }));
        Assert.NotEqual(usual, RowsUnder(options => options with { Seed = 5 }));
        Assert.Equal(cohort.Y.Sum() / 4, usual.Sum(row => cohort.Y[row]), 1.0);
        Assert.Equal(Enumerable.Range(90, 30), RowsUnder(options => options with { FoldScheme = FoldScheme.Forward }));

        int[] groups = [.. Enumerable.Range(0, 120).Select(row => row % 20)];
        IReadOnlyList<int> grouped = RowsUnder(options =>
            options with
            {
                FoldScheme = FoldScheme.ByGroup,
                FoldIndices = groups,
            }
        );
        Assert.Equal([6, 6, 6, 6, 6], grouped.CountBy(row => groups[row]).Select(group => group.Value));
    }

    /// <summary>The last half is held out, and its fourth column is changed.</summary>
    [Theory]
    [InlineData("constant", "x4.")]
    [InlineData("copy", "x1, x4.")]
    [InlineData("rare", "x4.")]
    [InlineData("separating", "x4.")]
    public void ACoefficientThatTheRowsCannotTellGetsNoInterval(string kind, string names)
    {
        Cohort cohort = Cases.Of("logistic", rows: 400, columns: 4);
        for (int row = 200; row < 400; row++)
        {
            cohort.X[row, 3] = kind switch
            {
                "constant" => 2,
                "copy" => 3 * cohort.X[row, 0],
                "rare" => row == Array.LastIndexOf(cohort.Y, 0) || row == Array.LastIndexOf(cohort.Y, 1) ? 1 : 0,
                _ => row % 4 == 0 ? cohort.Y[row] : 0,
            };
        }

        FitResult fit = cohort
            .With(options => options with { Holdout = 0.5, Lambda = 0, FoldScheme = FoldScheme.Forward })
            .Fit();
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Contains(fit.Warnings, warning =>
            warning.StartsWith($"There is no interval for {names}", StringComparison.Ordinal)
        );
        Assert.Equal(kind == "copy" ? [1, 2] : [0, 1, 2], fit.Holdout!.Intervals.Select(interval => interval.Column));
    }

    [Theory]
    [InlineData("squared", 0.1, "need at least 21 held-out rows, and there are 12")]
    [InlineData("logistic", 0.3, "need at least 21 held-out rows of each label")]
    [InlineData("efron", 0.2, "need at least 21 held-out rows with an event")]
    [InlineData("student-t", 0.5, "not convex")]
    public void WithoutIntervalsTheScoresRemain(string family, double share, string words)
    {
        FitResult fit = Cases.Of(family).With(options => options with { Holdout = share, Lambda = 1e-6 }).Fit();
        Assert.Empty(fit.Holdout!.Intervals);
        Assert.True(fit.Holdout.Scores["deviance"] > 0);
        Assert.Contains(fit.Warnings, warning => warning.Contains(words));
    }

    private static double CoefficientIn(RegressionModel model, CoefficientInterval interval)
    {
        double Of(int place) => model.Coefficients[place * model.Columns + interval.Column];
        double mean = model.Classes.IsEmpty ? 0 : Enumerable.Range(0, model.Classes.Length).Average(Of);
        return Of(interval.ClassPlace) - mean;
    }
}
