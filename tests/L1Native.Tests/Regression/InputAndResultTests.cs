using L1Native.Tests.Operators;

namespace L1Native.Tests.Regression;

public class InputAndResultTests
{
    /// <summary>Orthogonal columns with deviations 1 and 2, whose standardised effects are 3 and -2.</summary>
    private static readonly double[][] Rows =
    [
        [1, 2],
        [1, -2],
        [-1, 2],
        [-1, -2],
    ];
    private static readonly double[] Targets = [11, 15, 5, 9];

    [Fact]
    public void EveryKindOfArrayGivesTheSameFit()
    {
        var options = new FitOptions { Lambda = 1 };
        float[][] singles =
        [
            [1, 2],
            [1, -2],
            [-1, 2],
            [-1, -2],
        ];
        FitResult[] fits =
        [
            Lasso.Fit(
                new double[,]
                {
                    { 1, 2 },
                    { 1, -2 },
                    { -1, 2 },
                    { -1, -2 },
                },
                Targets,
                options
            ),
            Lasso.Fit(
                new float[,]
                {
                    { 1, 2 },
                    { 1, -2 },
                    { -1, 2 },
                    { -1, -2 },
                },
                Targets,
                options
            ),
            Lasso.Fit(singles, Array.ConvertAll(Targets, y => (float)y), options),
        ];
        Assert.All(fits, fit => Assert.Equal("squared loss, lambda 1: z = 10 + 2 x1 - 0.5 x2", fit.Model.ToString()));
    }

    [Fact]
    public void AGridIsSharedAndNotCopied()
    {
        double[,] grid =
        {
            { 1, 2 },
            { 3, 4 },
        };
        var matrix = DenseOperator.FromArray(grid);
        grid[1, 0] = 30;
        double[] product = new double[2];
        matrix.Apply([1, 1], product);
        Assert.Equal([3, 34], product);
    }

    [Fact]
    public void APathHasNamedModelsAtEveryLambdaThatItSpans()
    {
        string[] names = ["age", "dose"];
        PathResult path = Lasso.Path(Rows, Targets, new() { Lambdas = (double[])[3, 2, 0.5], FeatureNames = names });
        names[0] = "changed";
        Assert.Equal("squared loss, lambda 1: z = 10 + 2 age - 0.5 dose", path.ModelAt(1).ToString());
        Assert.Equal(0.5, path.ModelAt(2.5).CoefficientsByName()["age"], 1e-12);
        Assert.Equal([0, 0], path.ModelAt(99).Coefficients.ToArray());
        Assert.Throws<ArgumentException>(() => path.ModelAt(0.4));

        // Each effect that is shrunk by lambda leaves lambda^2 of the 13 unexplained.
        Assert.Equal([0, 1 - 8 / 13.0, 1 - 0.5 / 13], path.Points.Select(point => point.ExplainedDeviance), (a, b) =>
            Math.Abs(a - b) < 1e-12
        );
    }

    [Fact]
    public void ACrossValidationCanKeepItsModels()
    {
        CrossValidationResult plain = Table.Diabetes.Fit(new()).CrossValidation!;
        Assert.Contains("KeepPath", Assert.Throws<InvalidOperationException>(() => plain.ModelAt(1)).Message);

        FitResult fit = Table.Diabetes.Fit(new() { KeepPath = true, Folds = 5 });
        CrossValidationResult curve = fit.CrossValidation!;
        RegressionModel sparser = Table.Diabetes.Fit(new() { Lambda = curve.OneStandardErrorLambda }).Model;
        static bool AreNear(double a, double b) => Math.Abs(a - b) < 1e-3;
        Assert.Equal(sparser.Coefficients.ToArray(), curve.OneStandardErrorModel!.Coefficients.ToArray(), AreNear);
        Assert.Equal(fit.Model.Coefficients.ToArray(), curve.ModelAt(curve.BestLambda).Coefficients.ToArray(), AreNear);
        Assert.Empty(curve.Path!.Warnings);
    }

    [Theory]
    [InlineData("squared", 40, 8, true)]
    [InlineData("squared", 20, 40, true)]
    [InlineData("logistic", 60, 8, false)]
    [InlineData("huber", 40, 8, false)]
    public void AnOperatorsProductsGiveItsMatrixsPathAndCurve(string name, int rows, int columns, bool standardizes)
    {
        var options = new FitOptions
        {
            Loss = Loss.FromName(name, name == "huber" ? 1 : null),
            Standardize = standardizes,
            PathCount = 6,
            MinRatio = 0.05,
            Folds = 3,
        };
        Table table = Table.Random(options.Loss, rows, columns, seed: 1);
        MatrixOperator stored = Matrices.Store(table.X, Layout.Dense, StorageOrder.ColumnMajor);
        var products = new CallbackOperator(rows, columns, stored.Apply, stored.ApplyAdjoint);

        PathResult path = Lasso.Path(products, table.Y, options);
        Assert.All(Lasso.Path(stored, table.Y, options).Points.Zip(path.Points), pair =>
        {
            Assert.Equal(pair.First.Objective, pair.Second.Objective, 2e-6 * pair.First.Objective);
            Assert.InRange(pair.Second.DualityGap!.Value, 0, 1e-6 * pair.First.Objective);
        });
        Assert.Equal(
            table.Fit(options).CrossValidation!.Points.Select(point => point.Score),
            Lasso.Fit(products, table.Y, options).CrossValidation!.Points.Select(point => point.Score),
            (a, b) => Math.Abs(a / b - 1) < 1e-3
        );
    }

    [Fact]
    public void ATransformTooLargeToCopyIsCrossValidated()
    {
        Problem problem = Problem.Generate(columns: 8192, nonzeros: 20, decibels: 40, seed: 1);
        var options = new FitOptions
        {
            Standardize = false,
            Intercept = false,
            PathCount = 8,
            Folds = 3,
        };
        FitResult fit = Lasso.Fit(problem.Operator, problem.Target.Span, options);
        var same = new Problem(problem.Operator, problem.Target, Loss.Squared, fit.Lambda * problem.Operator.Rows);
        Assert.Equal(L1Solver.Minimize(same).Objective / problem.Operator.Rows, fit.Objective, 1e-6 * fit.Objective);
        Assert.InRange(fit.ExplainedDeviance, 0.9, 1);
        Assert.Contains(
            "stored matrix",
            Assert
                .Throws<ArgumentException>(() =>
                    Lasso.Fit(problem.Operator, problem.Target.Span, new() { Checkpoint = "x" })
                )
                .Message
        );
    }
}
