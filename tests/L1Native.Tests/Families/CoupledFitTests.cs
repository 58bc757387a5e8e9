using L1Native.Tests.Distributed;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Families;

/// <summary>What the multinomial loss and Cox's have in common.</summary>
public class CoupledFitTests
{
    private static readonly Dictionary<string, Func<FitOptions, FitOptions>> Penalties = new()
    {
        ["lasso"] = options => options,
        ["elastic net"] = options => options with { L1Ratio = 0.3 },
        ["ridge"] = options => options with { L1Ratio = 0, LambdaRatio = 1e-4 },
        ["free column"] = options => options with { PenaltyFactors = new double[] { 1, 1, 1, 0, 2, 1 } },
        ["bounds"] = options => options with { LowerBounds = new[] { -0.1 } },
        ["groups"] = options => options with { Groups = new[] { 0, 0, 1, 1, 2, 2 } },
        ["mcp"] = options => options with { Shape = PenaltyShape.Mcp, LambdaRatio = 0.4 },
        ["none"] = options => options with { LambdaRatio = 0 },
        ["no intercept"] = options => options with { Intercept = false },
        ["hpgncm"] = options => options with { Method = Method.Hpgncm },
    };

    public static TheoryData<string> Families =>
        ["multinomial", "efron", "breslow", "staggered efron", "staggered breslow"];

    public static TheoryData<string, string> FamiliesAndPenalties
    {
        get
        {
            var pairs = new TheoryData<string, string>();
            foreach (string penalty in Penalties.Keys)
            {
                pairs.Add("multinomial", penalty);
                pairs.Add(penalty.Length % 2 == 0 ? "efron" : "breslow", penalty);
                pairs.Add(penalty.Length % 2 == 0 ? "staggered breslow" : "staggered efron", penalty);
            }

            return pairs;
        }
    }

    [Theory]
    [MemberData(nameof(FamiliesAndPenalties))]
    public void NoSmallMoveImprovesAFit(string family, string penalty)
    {
        Cohort cohort = Cohort
            .Of(family, rows: 120)
            .With(options => Penalties[penalty](options with { LambdaRatio = 0.1 }));
        FitResult fit = cohort.Fit();
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.Equal(cohort.Objective(fit.Model), fit.Objective, 1e-10);
        Assert.InRange(cohort.SteepestDescent(fit.Model), 0, 1e-4);
        if (penalty == "mcp")
            Assert.Equal(CertificateKind.Strong, fit.Certificate.Kind);
        else if (penalty is not ("none" or "hpgncm"))
            Assert.InRange(fit.DualityGap!.Value, 0, 1e-6 * fit.Objective);
    }

    /// <summary>Balancing the intercepts must not cost a proof that the solve has earned.</summary>
    [Fact]
    public void ALargeMultinomialPathProvesNearlyEveryLambdaInOneIteration()
    {
        Cohort cohort = Cohort.Of("multinomial", rows: 8000, columns: 30);

        PathResult path = Lasso.Path(cohort.Dense, cohort.Y, cohort.Options with { MinRatio = 0.003 });

        Assert.All(path.Points, point => Assert.InRange(point.DualityGap!.Value, 0, 1e-6 * point.Objective));
        Assert.InRange(path.Points.Sum(point => point.Iterations), 1, 1.1 * path.Points.Count);
    }

    [Theory]
    [MemberData(nameof(FamiliesAndPenalties))]
    public void TheGapBoundsTheErrorWhereverAFitStops(string family, string penalty)
    {
        Cohort cohort = Cohort
            .Of(family, seed: 2)
            .With(options => Penalties[penalty](options with { LambdaRatio = 0.1 }));
        double least = cohort.With(options => options with { Tolerance = 1e-11, Method = Method.Auto }).Fit().Objective;
        foreach (long steps in new[] { 0, 3, 20, 100 })
        {
            FitResult early = cohort
                .With(options => options with { MaxIterations = steps, Method = Method.Hpgncm })
                .Fit();
            Assert.Equal(penalty is "mcp" or "none", early.DualityGap is null);
            Assert.False(early.Objective - least > early.DualityGap + 1e-14);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void EveryLayoutReachesTheSameProvedPath(string family)
    {
        Cohort cohort = Cohort
            .Of(family, rows: 1500, columns: 50)
            .With(options => options with { PathCount = 6, MinRatio = 0.01 });
        PathResult reference = Lasso.Path(cohort.Dense, cohort.Y, cohort.Options with { Tolerance = 1e-10 });
        Assert.Equal([0, 1], reference.Points.Take(2).Select(point => Math.Sign(point.Nonzeros)));
        Assert.Equal(cohort.Objective(reference.Points[^1].ToModel()), reference.Points[^1].Objective, 1e-10);
        foreach (Layout layout in new[] { Layout.Dense, Layout.Sparse })
        {
            foreach (StorageOrder order in Enum.GetValues<StorageOrder>())
            {
                PathResult path = Lasso.Path(Matrices.Store(cohort.X, layout, order), cohort.Y, cohort.Options);
                Assert.All(path.Points.Zip(reference.Points), pair =>
                {
                    Assert.InRange(
                        pair.First.DualityGap!.Value,
                        pair.First.Objective - pair.Second.Objective - 1e-13,
                        1e-6 * pair.Second.Objective
                    );
                });
            }
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void TheCurveIsWhatEachFoldAddsToTheLoss(string family)
    {
        int[] folds = [.. Enumerable.Range(0, 60).Select(i => i % 3)];
        Cohort cohort = Cohort.Of(family);
        double[] weights = cohort.Options.Weights.ToArray();
        double AddedBy(int fold)
        {
            Cohort training = cohort.With(options =>
                options with
                {
                    Weights = weights.Select((weight, i) => folds[i] == fold ? 0 : weight).ToArray(),
                    Lambda = 0.05,
                }
            );
            RegressionModel model = training.Fit().Model;
            double[] point = [.. model.Coefficients, .. model.Intercepts];
            return cohort.TotalLoss(point, model) - training.TotalLoss(point, model);
        }

        FitResult fit = cohort
            .With(options => options with { FoldIndices = folds, Lambdas = (double[])[0.1, 0.05] })
            .Fit();
        Assert.Equal(Enumerable.Range(0, 3).Sum(AddedBy) / weights.Sum(), fit.CrossValidation!.Points[1].Score, 1e-4);
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void RelaxingFullyRefitsTheSupport(string family)
    {
        Cohort cohort = Cohort.Of(family, rows: 120);
        FitResult penalised = cohort.Fit(0.5);
        RegressionModel relaxed = cohort.With(options => options with { Relax = 0 }).Fit(0.5).Model;
        double[] point = [.. relaxed.Coefficients, .. relaxed.Intercepts];
        for (int k = 0; k < relaxed.Coefficients.Length; k++)
        {
            Assert.Equal(penalised.Model.Coefficients[k] == 0, point[k] == 0);
            double LossAt(double factor) =>
                cohort.TotalLoss([.. point[..k], factor * point[k], .. point[(k + 1)..]], relaxed);
            Assert.Equal(LossAt(1 - 1e-5), LossAt(1 + 1e-5), 1e-9);
        }
    }

    [Theory]
    [MemberData(nameof(Families))]
    public void APathResumesFromItsCheckpoint(string family)
    {
        string file = Path.Join(Directory.CreateTempSubdirectory().FullName, "job");
        using var stop = new CancellationTokenSource();
        Cohort cohort = Cohort.Of(family).With(options => options with { PathCount = 8, MinRatio = 0.05 });
        FitOptions saving = cohort.Options with { Checkpoint = file };
        Lasso.Path(
            cohort.Dense,
            cohort.Y,
            saving with
            {
                CancellationToken = stop.Token,
                OnProgress = share =>
                {
                    if (share > 0.4)
                        stop.Cancel();
                },
            }
        );

        PathResult resumed = Lasso.Path(cohort.Dense, cohort.Y, saving);
        PathResult whole = Lasso.Path(cohort.Dense, cohort.Y, cohort.Options);
        Directory.Delete(Path.GetDirectoryName(file)!, recursive: true);
        Assert.Equal(default, resumed.Points[3].Work);
        Assert.Equal(cohort.Options.Loss.Ties, resumed.Points[3].ToModel().Loss.Ties);
        Assert.All(whole.Points.Zip(resumed.Points), pair =>
            Assert.Equal(pair.First.Objective, cohort.Objective(pair.Second.ToModel()), 1e-6)
        );
    }

    [Fact]
    public void RanksShareClassesThatSomeOfThemLack()
    {
        Cohort cohort = Cohort
            .Of("multinomial")
            .With(options => options with { Weights = default, PathCount = 5, Folds = 3, MinRatio = 0.1 });
        int[] order = [.. Enumerable.Range(0, 60).OrderBy(i => cohort.Y[i])];
        FitResult FitRows(int[] rows, IReducer? reducer)
        {
            Matrix<double> x = Matrix<double>.Build.Dense(rows.Length, 6, (i, j) => cohort.X[rows[i], j]);
            return new Cohort(x, [.. rows.Select(i => cohort.Y[i])], cohort.Options with { Reducer = reducer }).Fit();
        }

        FitResult alone = FitRows(order, reducer: null);
        int[][] shards = [order[..10], [], order[10..]];
        Assert.All(ThreadRanks.Run(3, reducer => FitRows(shards[reducer.Rank], reducer)), fit =>
        {
            Assert.Equal([-5, 5, 15], fit.Model.Classes.ToArray());
            Assert.Equal(alone.Objective, fit.Objective, 1e-7);
        });
    }

    [Theory]
    [InlineData("multinomial", 1)]
    [InlineData("multinomial", 0.3)]
    [InlineData("efron", 1)]
    [InlineData("efron", 0.3)]
    [InlineData("staggered efron", 1)]
    public void AColumnThatOrdersSomeRowsPerfectlyHasNoMinimiser(string family, double share)
    {
        Cohort cohort = Cohort.Of(family).With(options => options with { Weights = default, Lambda = 0 });
        double cut = share == 1 ? double.PositiveInfinity : cohort.Y.Min();
        cohort.X.SetColumn(5, Array.ConvertAll(cohort.Y, y => Math.Min(y, cut + 0.5)));
        Assert.Equal(SolveStatus.Unbounded, cohort.Fit().Status);
        Assert.Equal(SolveStatus.Converged, cohort.With(options => options with { Lambda = 1e-3 }).Fit().Status);
    }

    [Fact]
    public void WhatCannotWorkIsRefusedByName()
    {
        static void Refused(string words, Action call) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(call).Message);
        static void RefusedWith(string words, Cohort cohort, Func<FitOptions, FitOptions> change) =>
            Refused(words, () => cohort.With(change).Fit());

        Cohort classes = Cohort.Of("multinomial").With(options => options with { Weights = default });
        Cohort times = Cohort.Of("efron");
        RefusedWith("takes no offsets", classes, options => options with { Offsets = new double[60] });
        RefusedWith("Events need the cox loss", classes, options => options with { Events = new double[60] });
        RefusedWith("no events", times, options => options with { Events = new double[60] });
        RefusedWith("0 or 1", times, options => options with { Events = times.Y });
        RefusedWith("use concordance", times, options => options with { Score = Score.MeanSquaredError });
        RefusedWith("Entry times need the cox loss", classes, options => options with { Entries = new double[60] });
        RefusedWith("Strata need the cox loss", classes, options => options with { Strata = new int[60] });
        RefusedWith("before their rows' times", times, options => options with { Entries = times.Y });
        RefusedWith("strata has 3 entries", times, options => options with { Strata = new int[3] });
        Refused("at least two classes", () => (classes with { Y = new double[60] }).Fit());
        Refused("class 4 of the sorted 4", () => (classes with { Y = [99, .. classes.Y[1..]] }).Fit());
        Refused("not negative", () => (times with { Y = [.. times.Y.Select(y => -1 - y)] }).Fit());
        Refused("single prediction", () => _ = new Problem(times.Dense, times.Y, Loss.Cox(), 1));
        Assert.Contains(
            "across ranks",
            ThreadRanks.Refusal<ArgumentException>(2, reducer =>
                times.With(options => options with { Reducer = reducer }).Fit()
            )
        );
    }
}
