using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

public class FitTests
{
    public static readonly Loss[] Losses =
    [
        Loss.Squared,
        Loss.Logistic,
        Loss.Poisson,
        Loss.Huber(0.4),
        Loss.StudentT(0.5),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 80)];

    /// <summary>The references are glmnet's and scikit-learn's solutions, polished by Newton's method.</summary>
    [Theory]
    [InlineData(1, true, 45.160030020462905, 1482.11185933839, -249.179155702869, 8)]
    [InlineData(1, false, 564.4043529002274, 1615.42866640107, -109.819258712346, 7)]
    [InlineData(0.5, true, 90.32006004092581, 1754.5450504487, -177.128684108173, 10)]
    public void DiabetesMatchesItsReferences(
        double l1Ratio,
        bool standardize,
        double lambdaMax,
        double objective,
        double intercept,
        int nonzeros
    )
    {
        FitResult fit = Table.Diabetes.Fit(
            new()
            {
                LambdaRatio = 0.01,
                L1Ratio = l1Ratio,
                Standardize = standardize,
            }
        );
        Assert.Equal(
            (SolveStatus.Converged, CertificateKind.Convex, nonzeros),
            (fit.Status, fit.Certificate.Kind, fit.Nonzeros)
        );
        Numbers.AssertClose([lambdaMax, objective], [fit.LambdaMax, fit.Objective], 1e-9);
        Assert.Equal(intercept, fit.Model.Intercept, 1e-3);
    }

    /// <summary>Every loss and option in random company, tall and wide, on every kind of storage.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomFitsMeetTheOptimalityConditions(int seed)
    {
        (Table table, FitOptions options) = RandomJob(seed, wide: seed % 4 == 0);
        FitResult tight = table.Fit(options with { Tolerance = 1e-11 });
        (double lowest, double violation) = table.Judge(tight.Model, options);
        Assert.Equal(SolveStatus.Converged, tight.Status);
        Assert.InRange(violation, 0, 1e-8);
        foreach (
            (Layout layout, StorageOrder order) in new[]
            {
                (Layout.Dense, StorageOrder.ColumnMajor),
                (Layout.Dense, StorageOrder.RowMajor),
                (Layout.Sparse, StorageOrder.ColumnMajor),
                (Layout.Sparse, StorageOrder.RowMajor),
            }
        )
        {
            FitResult fit = Lasso.Fit(Matrices.Store(table.X, layout, order), table.Y, options);
            Assert.Equal(
                (SolveStatus.Converged, options.Loss.IsConvex ? CertificateKind.Convex : CertificateKind.Strong),
                (fit.Status, fit.Certificate.Kind)
            );
            Assert.Equal(
                table.Judge(fit.Model, options).Objective,
                fit.Objective,
                1e-10 * (1 + Math.Abs(fit.Objective))
            );
            Assert.InRange(table.Judge(fit.Model, options).Violation, 0, 1e-3);
            if (options.Loss.IsConvex)
                Assert.Equal(lowest, fit.Objective, 1e-7 * Math.Abs(lowest));
        }
    }

    [Theory]
    [InlineData(Method.Pgn2cm, Layout.Dense)]
    [InlineData(Method.Pgn2cm, Layout.Sparse)]
    [InlineData(Method.Hpgncm, Layout.Dense)]
    [InlineData(Method.Hpgncm, Layout.Sparse)]
    public void ThePapersMethodsFitEveryModel(Method method, Layout layout)
    {
        foreach (Loss loss in Losses)
        {
            Table table = Table.Random(loss, 80, 6, seed: 1);
            FitOptions options = WithEverything(
                table,
                new()
                {
                    Loss = loss,
                    LambdaRatio = 0.1,
                    L1Ratio = 0.8,
                    Starts = 1,
                }
            );
            FitResult fit = Lasso.Fit(
                Matrices.Store(table.X, layout, StorageOrder.RowMajor),
                table.Y,
                options with
                {
                    Method = method,
                }
            );
            Assert.Equal(
                method == Method.Pgn2cm ? CertificateKind.Weak : CertificateKind.StrongStar,
                fit.Certificate.Kind
            );
            Assert.Equal(1, table.Judge(fit.Model, options).Objective / table.Fit(options).Objective, 1e-4);
        }
    }

    [Fact]
    public void LambdaMaxIsWhereTheFirstColumnEnters()
    {
        foreach (Loss loss in Losses)
        {
            Table table = Table.Random(loss, 60, 7, seed: 2);
            FitOptions options = WithEverything(
                table,
                new()
                {
                    Loss = loss,
                    L1Ratio = 0.6,
                    Starts = 1,
                }
            );
            Assert.Equal(
                (1, 2),
                (
                    table.Fit(options with { LambdaRatio = 1 }).Nonzeros,
                    table.Fit(options with { LambdaRatio = 0.999 }).Nonzeros
                )
            );
        }
    }

    [Fact]
    public void RidgeAndLeastSquaresMatchTheirClosedForms()
    {
        Table table = Table.Random(Loss.Squared, 50, 8, seed: 3);
        Vector<double> y = Vector<double>.Build.Dense(table.Y);

        Matrix<double> gram = table.X.TransposeThisAndMultiply(table.X) / 50;
        Vector<double> ridge = (gram + 0.3 * Matrix<double>.Build.DenseIdentity(8)).Solve(y * table.X / 50);
        var ridgeOptions = new FitOptions
        {
            Lambda = 0.3,
            L1Ratio = 0,
            Standardize = false,
            Intercept = false,
            Tolerance = 1e-11,
        };
        Numbers.AssertClose(ridge.ToArray(), table.Fit(ridgeOptions).Model.Coefficients, 1e-9);

        Matrix<double> design = table.X.Append(Matrix<double>.Build.Dense(50, 1, 1));
        Vector<double> exact = design.QR().Solve(y);
        Vector<double> misfit = design * exact - y;
        Vector<double> centred = y - y.Average();
        FitResult fit = table.Fit(new() { Lambda = 0 });
        Numbers.AssertClose(exact.ToArray(), [.. fit.Model.Coefficients, fit.Model.Intercept], 1e-8);
        Assert.Equal(1 - misfit * misfit / (centred * centred), fit.ExplainedDeviance, 1e-10);
    }

    [Fact]
    public void AWarmStartAtTheAnswerTakesNoStep()
    {
        Table table = Table.Random(Loss.Logistic, 80, 9, seed: 4);
        var options = new FitOptions { Loss = Loss.Logistic, Lambda = 0.01 };
        RegressionModel model = table.Fit(options with { Tolerance = 1e-11 }).Model;
        Assert.Equal(
            0,
            table.Fit(options with { Start = (double[])[.. model.Coefficients, model.Intercept] }).Iterations
        );
    }

    [Fact]
    public void LargeSparseSupportsAreSolvedOnTheRows()
    {
        var random = new Random(5);
        Matrix<double> x = Matrix<double>.Build.Dense(1500, 1200, (_, j) =>
            random.NextDouble() < 0.003 + 0.3 / (j + 1) ? 1 : 0
        );
        var table = new Table(
            x,
            [.. (x * Vector<double>.Build.Random(1200, 6)).Select(z => z + random.NextDouble() > 0.5 ? 1.0 : 0)]
        );
        foreach (
            FitOptions options in new FitOptions[]
            {
                new() { Loss = Loss.Logistic, Lambda = 0.003 },
                new()
                {
                    Lambda = 0.004,
                    Intercept = false,
                    L1Ratio = 0.5,
                },
            }
        )
        {
            FitResult fit = Lasso.Fit(
                Matrices.Store(x, Layout.Sparse, StorageOrder.ColumnMajor),
                table.Y,
                options with
                {
                    Tolerance = 1e-8,
                }
            );
            Assert.True(fit is { Status: SolveStatus.Converged, Nonzeros: > 400, Work.Factorizations: < 20 });
            Assert.InRange(table.Judge(fit.Model, options).Violation, 0, 2e-8);
        }
    }

    [Fact]
    public void AModelPredictsMeansWithoutAllocating()
    {
        double[] row = [2, -1];
        double[] batch = new double[2];
        var counts = new RegressionModel(Loss.Poisson, 0.5, [0.25, 3], 0);
        Assert.Equal(Math.Exp(-1), counts.Predict(row, offset: 1), 1e-15);
        new RegressionModel(Loss.Logistic, 0.5, [0.25, 3], 0).Predict(
            DenseOperator.FromRows([row, [0, 0]]),
            batch,
            [2, 0]
        );
        Numbers.AssertClose([0.5, 1 / (1 + Math.Exp(-0.5))], batch);
        Numbers.AssertWarmCallsAllocateNothing(() => counts.Predict(row));
        Assert.Contains("expected 2 entries", Assert.Throws<ArgumentException>(() => counts.Predict([1])).Message);
    }

    internal static (Table Table, FitOptions Options) RandomJob(int seed, bool wide)
    {
        var random = new Random(seed);
        Loss loss = Losses[seed % 5];
        Table table = Table.Random(
            loss,
            random.Next(30, 90),
            wide ? random.Next(210, 300) : random.Next(4, 40),
            seed,
            seed % 6 == 1 ? 0.99999 : 0.5
        );
        var options = new FitOptions
        {
            Loss = loss,
            LambdaRatio = Math.Pow(10, -0.2 - 2.5 * random.NextDouble()),
            L1Ratio = random.Next(3) == 0 ? random.NextDouble() : 1,
            Standardize = random.Next(3) > 0,
            Intercept = random.Next(4) > 0,
            Starts = 5,
        };
        return (table, random.Next(2) == 0 ? WithEverything(table, options) : options);
    }

    private static FitOptions WithEverything(Table table, FitOptions options) =>
        options with
        {
            Weights = Enumerable.Range(0, table.Y.Length).Select(i => (double)(i % 5)).ToArray(),
            Offsets = Numbers.Random(table.Y.Length, 1),
            PenaltyFactors = Enumerable.Range(0, table.X.ColumnCount).Select(MixedFactor).ToArray(),
        };

    private static double MixedFactor(int column) =>
        column switch
        {
            2 => 0,
            3 => double.PositiveInfinity,
            _ => 1 + column % 2,
        };
}
