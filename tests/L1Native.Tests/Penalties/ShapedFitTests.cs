using L1Native.Tests.Distributed;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;

namespace L1Native.Tests.Penalties;

public class ShapedFitTests
{
    private static readonly Loss[] Losses =
    [
        Loss.Squared,
        Loss.Logistic,
        Loss.Poisson,
        Loss.Huber(0.5),
        Loss.StudentT(1),
        Loss.Gamma,
        Loss.Tweedie(),
        Loss.NegativeBinomial(),
    ];

    public static TheoryData<string> All => [.. Variants.All];

    public static TheoryData<string> Convex => [.. Variants.Convex];

    [Theory]
    [MemberData(nameof(All))]
    public void RandomFitsMeetTheOptimalityConditions(string variant)
    {
        int trials = int.TryParse(Environment.GetEnvironmentVariable("L1NATIVE_PENALTY_TRIALS"), out int asked)
            ? asked
            : 30;
        for (int seed = 0; seed < trials; seed++)
        {
            (Table table, FitOptions options) = Draw(variant, seed);
            MatrixOperator x = Matrices.Store(
                table.X,
                seed % 3 == 0 ? Layout.Sparse : Layout.Dense,
                seed % 4 == 0 ? StorageOrder.RowMajor : StorageOrder.ColumnMajor
            );
            FitResult fit = Lasso.Fit(x, table.Y, options);

            // Where a concave penalty has gone flat, separable labels leave no minimum.
            bool mayRecede = options.Shape != PenaltyShape.L1 && options.L1Ratio == 1 && options.Loss.CanRecede;
            if (!(mayRecede && fit.Status == SolveStatus.Unbounded))
                AssertOptimal(table, options, fit, fit.Model, $"seed {seed}");
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void LargeFitsMeetThemByDescent(string variant)
    {
        foreach ((Loss loss, Layout layout) in new[] { (Loss.Squared, Layout.Dense), (Loss.Logistic, Layout.Sparse) })
        {
            Table table = Table.Random(loss, 900, 1200, seed: 5);
            FitOptions options = new FitOptions
            {
                Loss = loss,
                LambdaRatio = 0.04,
                L1Ratio = 0.7,
            }.With(variant, 1200);
            FitResult fit = Lasso.Fit(Matrices.Store(table.X, layout, StorageOrder.ColumnMajor), table.Y, options);
            AssertOptimal(table, options, fit, fit.Model, loss.Name, violation: 2e-2);
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void EveryPointOfAPathMeetsThem(string variant)
    {
        foreach (int rows in new[] { 30, 400 })
        {
            Table table = Table.Random(Loss.Squared, rows, 40, seed: 2);
            FitOptions options = new FitOptions { PathCount = 15, MinRatio = 0.01 }.With(variant, 40);
            foreach (PathPoint point in Lasso.Path(table.Dense, table.Y, options).Points)
                AssertOptimal(table, options, point, point.ToModel(), $"{rows} rows at {point.Lambda}");
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void LambdaMaxIsWhereTheLastCoefficientVanishes(string variant)
    {
        Table table = Table.Random(Loss.Squared, 60, 14, seed: 3);
        FitOptions options = new FitOptions { L1Ratio = 0.8 }.With(variant, 14);
        Assert.Equal(0, table.Fit(options with { LambdaRatio = 1.0001 }).Nonzeros);
        Assert.NotEqual(0, table.Fit(options with { LambdaRatio = 0.999 }).Nonzeros);
    }

    [Theory]
    [MemberData(nameof(Convex))]
    public void TheGapBoundsTheErrorOfAFitThatWasStoppedEarly(string variant)
    {
        for (int seed = 0; seed < 20; seed++)
        {
            (Table table, FitOptions options) = Draw(variant, seed);
            if (!options.Loss.IsConvex)
                continue;

            double least = table.Fit(options).Objective;
            foreach (int steps in new[] { 0, 1, 3, 30 })
            {
                FitResult early = table.Fit(options with { Method = Method.Hpgncm, MaxIterations = steps });
                Assert.True(early.Objective - least <= early.DualityGap + 1e-12, $"seed {seed} after {steps} steps");
            }
        }
    }

    [Theory]
    [MemberData(nameof(All))]
    public void ThePapersMethodsReachTheSameObjective(string variant)
    {
        Table table = Table.Random(Loss.Squared, 80, 14, seed: 4);
        FitOptions options = new FitOptions { LambdaRatio = 0.05 }.With(variant, 14);
        double expected = table.Fit(options).Objective;
        foreach (Method method in new[] { Method.Pgn2cm, Method.Hpgncm })
        {
            FitResult fit = table.Fit(options with { Method = method });
            Assert.Equal(SolveStatus.Converged, fit.Status);
            Assert.Equal(expected, fit.Objective, 1e-3 * expected);
            if (options.Shape != PenaltyShape.L1)
                Assert.Equal(CertificateKind.Strong, fit.Certificate.Kind);
        }
    }

    [Theory]
    [MemberData(nameof(Solvers.Examples.Methods), MemberType = typeof(Solvers.Examples))]
    public void AConcaveFitLeavesTheSaddleBetweenTwoNearTwins(Method method)
    {
        // The columns mirror each other, so first-order steps from a symmetric start keep both coefficients equal.
        double[][] x =
        [
            [1, 0.9],
            [0.9, 1],
            [-1, -0.9],
            [-0.9, -1],
        ];
        double[] y = [1, 1, -1, -1];
        var options = new FitOptions
        {
            Shape = PenaltyShape.Mcp,
            Lambda = 0.5,
            Method = method,
            Start = new[] { 0.3, 0.3 },
        };

        FitResult saddle = Lasso.Fit(x, y, options with { Method = Method.Hpgncm, FirstPhaseOnly = true });
        FitResult fit = Lasso.Fit(x, y, options);
        Assert.Equal((2, 1), (saddle.Nonzeros, fit.Nonzeros));
        Assert.True(fit.Objective < saddle.Objective - 0.01);
        Assert.Equal(CertificateKind.Strong, fit.Certificate.Kind);
    }

    [Theory]
    [MemberData(nameof(All))]
    [InlineData("relaxed")]
    public void ShardsCrossValidateAsOneProcessDoes(string variant)
    {
        int[] folds = [.. Enumerable.Range(0, 90).Select(i => i % 3)];
        Sample sample = Sample
            .Of("squared")
            .With(options => options.With(variant, 12) with { PathCount = 8, MinRatio = 0.05, FoldIndices = folds });
        Sample.AssertClose(Sample.Numbers(sample.Fit()), Sample.Numbers(sample.Fit([20, 55])), 1e-4);
    }

    /// <summary>A fit gets here only when its working set outgrows both forms, as it can across ranks.</summary>
    [Fact]
    public void ProductsAloneReachTheWorkingSetsAnswerUnderGroups()
    {
        Table table = Table.Random(Loss.Squared, 40, 12, seed: 6);
        MatrixOperator stored = table.Dense;
        (double Objective, HashSet<StepKind> Steps) Solve(ILinearOperator a)
        {
            var objective = new CompositeObjective(
                a,
                new LossObjective(a, table.Y, Loss.Squared).Losses,
                new WorkCounter()
            );
            objective.Penalty.Group(
                new Grouping([.. Enumerable.Range(0, 12).Select(j => j / 3)], [1, 2, 1, 2]),
                ratio: 0.7
            );
            objective.Penalty.SetWeights(30, factors: default);
            objective.MoveTo(objective.X);

            var options = new SolverOptions();
            var steps = new HashSet<StepKind>();
            var solver = new Solver(new SolveState(objective, options, new Deadline(options, default)));
            Outcome outcome = solver.Run(
                new SolveRequest(Method.Auto, 30, () => 1e-7) { OnIteration = step => steps.Add(step.Step) }
            );
            Assert.Equal(SolveStatus.Converged, outcome.Status);
            return (outcome.Objective, steps);
        }

        (double byProducts, HashSet<StepKind> kinds) = Solve(
            new CallbackOperator(40, 12, stored.Apply, stored.ApplyAdjoint)
        );
        Assert.Contains(StepKind.QuasiNewton, kinds);
        Assert.Equal(Solve(stored).Objective, byProducts, 1e-9);
    }

    [Fact]
    public void UnsupportedOptionsAreRefusedByName()
    {
        void Refuses(string words, FitOptions options) =>
            Assert.Contains(words, Assert.Throws<ArgumentException>(() => Table.Diabetes.Fit(options)).Message);

        FitOptions grouped = new FitOptions().With("groups", 10);
        Refuses("Groups cannot be combined with bounds", grouped.With("box", 10));
        Refuses("Groups cannot be combined with MCP", grouped.With("scad", 10));
        Refuses("The list of groups", new FitOptions().With("groups", 9));
        double[] positive = [0.1];
        Refuses("allow 0", new FitOptions { LowerBounds = positive });
        Refuses("allow 0", new FitOptions { UpperBounds = new[] { double.NaN } });
        Refuses("The list of upper bounds", new FitOptions { UpperBounds = new[] { 1.0, 2 } });
        Refuses("above 2", new FitOptions { Shape = PenaltyShape.Scad, Concavity = 2 });
        Refuses("from 0 to 1", new FitOptions { Relax = 1.5 });
        Refuses("Only cross-validation", new FitOptions { ChooseRelax = true, Lambda = 1 });
    }

    private static (Table Table, FitOptions Options) Draw(string variant, int seed)
    {
        var random = new Random(seed);
        Loss loss = Losses[seed % Losses.Length];
        (int rows, int columns) = (random.Next(40, 150), random.Next(5, 90));
        bool OneIn(int chances) => random.Next(chances) == 0;
        double[] Some(int count, Func<int, double> entry) =>
            OneIn(2) ? [.. Enumerable.Range(0, count).Select(entry)] : [];

        var options = new FitOptions
        {
            Loss = loss,
            LambdaRatio = Math.Pow(10, -1.7 * random.NextDouble()),
            L1Ratio = OneIn(3) ? random.Next(3) / 3.0 : 1,
            Standardize = !OneIn(3),
            Intercept = !OneIn(5),
            Weights = Some(rows, _ => random.Next(4)),
            PenaltyFactors = Some(columns, j => j is 1 or 4 ? 0 : 0.5 + random.NextDouble()),
            Starts = loss.IsConvex ? null : 6,
        };
        return (
            Table.Random(loss, rows, columns, seed, correlation: OneIn(3) ? 0.95 : 0.5),
            options.With(variant, columns)
        );
    }

    private static void AssertOptimal(
        Table table,
        FitOptions options,
        SolveReport report,
        RegressionModel model,
        string name,
        double violation = 2e-3
    )
    {
        var judge = new ShapedJudge(table, options, model);
        Assert.True(report.Status == SolveStatus.Converged, $"{name}: {report.Status}");
        Assert.True(judge.Violation <= violation, $"{name}: a violation of {judge.Violation}");
        Assert.Equal(judge.Objective, report.Objective, 1e-9 * Math.Abs(report.Objective));
        for (int j = 0; j < table.X.ColumnCount; j++)
        {
            double lower = ShapedJudge.BoundOf(options.LowerBounds, j, double.NegativeInfinity);
            Assert.InRange(
                model.Coefficients[j],
                lower,
                ShapedJudge.BoundOf(options.UpperBounds, j, double.PositiveInfinity)
            );
        }

        if (options.Shape == PenaltyShape.L1 && options.Loss.IsConvex)
        {
            Assert.True(
                report.DualityGap <= 1e-6 * Math.Abs(report.Objective),
                $"{name}: a gap of {report.DualityGap}"
            );
            return;
        }

        Assert.Equal(CertificateKind.Strong, report.Certificate.Kind);
        if (options.Groups.IsEmpty)
            Assert.True(judge.LeastCurvature() > -1e-2, $"{name}: a curvature of {judge.LeastCurvature()}");
    }
}
