using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Regression;

public class DegenerateTests
{
    private static readonly Table Plain = Table.Random(Loss.Squared, 40, 5, seed: 1);
    private static readonly FitOptions Tight = new() { Lambda = 0.02, Tolerance = 1e-11 };

    public static TheoryData<Layout, StorageOrder> Storages =>
        new()
        {
            { Layout.Dense, StorageOrder.ColumnMajor },
            { Layout.Dense, StorageOrder.RowMajor },
            { Layout.Sparse, StorageOrder.ColumnMajor },
            { Layout.Sparse, StorageOrder.RowMajor },
        };

    [Theory]
    [MemberData(nameof(Storages))]
    public void ScalesOffsetsAndUselessColumnsChangeNothing(Layout layout, StorageOrder order)
    {
        double[] scales = [1e150, 1e-150, 1, 1, 1];
        double[] expected = Plain.Fit(Tight).Model.Coefficients.ToArray();
        double Entry(int i, int j) =>
            j switch
            {
                5 => 0.1,
                6 => 0,
                _ => Plain.X[i, j] * scales[j] + (j == 2 ? 1e9 : 0),
            };
        Matrix<double> x = Matrix<double>.Build.Dense(40, 7, Entry);

        FitResult fit = Lasso.Fit(
            Matrices.Store(x, layout, order),
            [.. Plain.Y.Select(y => 1e-80 * (y + 1e6))],
            Tight with
            {
                Lambda = 0.02e-80,
            }
        );
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Numbers.AssertClose(expected, [.. scales.Select((scale, j) => fit.Model.Coefficients[j] * scale * 1e80)], 1e-6);
        Assert.Equal([0, 0], fit.Model.Coefficients[5..].ToArray());
    }

    [Fact]
    public void DuplicateColumnsShareOneCoefficient()
    {
        foreach (double lambda in new[] { 0.02, 0 })
        {
            FitResult once = Plain.Fit(Tight with { Lambda = lambda });
            FitResult twice = (Plain with { X = Plain.X.Append(Plain.X) }).Fit(Tight with { Lambda = lambda });
            Numbers.AssertClose(
                once.Model.Coefficients,
                [.. Enumerable.Range(0, 5).Select(j => twice.Model.Coefficients[j] + twice.Model.Coefficients[j + 5])],
                1e-8
            );
        }
    }

    [Fact]
    public void WithoutAnInterceptAConstantColumnIsAPenalisedOne()
    {
        var table = new Table(Matrix<double>.Build.Dense(4, 1, 2), [1, 2, 3, 6]);
        Assert.Equal(
            (2 * 3 - 0.5) / 4,
            table.Fit(Tight with { Lambda = 0.5, Intercept = false }).Model.Coefficients[0],
            1e-10
        );
    }

    [Fact]
    public void WeightsRepeatAndDropRows()
    {
        int[] repeated = [.. Enumerable.Range(0, 40).SelectMany(i => Enumerable.Repeat(i, i % 3))];
        var copies = new Table(
            Matrix<double>.Build.DenseOfRowVectors(repeated.Select(Plain.X.Row)),
            [.. repeated.Select(i => Plain.Y[i])]
        );
        var poisoned = new Table(
            Plain.X.MapIndexed((i, _, entry) => i % 3 == 0 ? 1e30 : entry, Zeros.Include),
            [.. Plain.Y.Select((y, i) => i % 3 == 0 ? 1e300 : y)]
        );
        foreach (Loss loss in new[] { Loss.Squared, Loss.Huber() })
        {
            FitOptions options = Tight with { Loss = loss.IsRobust ? Loss.Huber(0.2) : loss };
            FitResult weighted = poisoned.Fit(
                options with
                {
                    Weights = Enumerable.Range(0, 40).Select(i => 1e200 * (i % 3)).ToArray(),
                }
            );
            Numbers.AssertClose(copies.Fit(options).Model.Coefficients, weighted.Model.Coefficients, 1e-8);
        }
    }

    [Fact]
    public void AConstantTargetGivesZeroCoefficients()
    {
        Table flat = Plain with { Y = [.. Enumerable.Repeat(0.7, 40)] };
        foreach (Loss loss in new[] { Loss.Squared, Loss.Poisson, Loss.Huber(), Loss.StudentT() })
        {
            foreach (double? lambda in new double?[] { null, 0, 1 })
            {
                FitResult fit = flat.Fit(new() { Loss = loss, Lambda = lambda });
                Assert.Equal((SolveStatus.Converged, 0, 0), (fit.Status, fit.Nonzeros, fit.LambdaMax));
                Assert.Equal(0.7, fit.Model.Predict(new double[5]), 1e-14);
            }

            Assert.All(Lasso.Path(flat.Dense, flat.Y, new() { Loss = loss }).Points, point =>
                Assert.Equal(0, point.Nonzeros)
            );
        }

        // One label, or no counts at all, would need an infinite intercept.
        foreach (Loss loss in new[] { Loss.Logistic, Loss.Poisson })
        {
            Assert.True(
                (Plain with { Y = new double[40] }).Fit(new() { Loss = loss })
                    is { Status: SolveStatus.Unbounded, Nonzeros: 0 }
            );
        }
    }

    [Fact]
    public void OneRowIsEnough()
    {
        double[] row = [1, 2];
        FitResult fit = Lasso.Fit([row], [5], new() { Lambda = 0.1 });
        Assert.True(fit is { Status: SolveStatus.Converged, Nonzeros: 0, Model.Intercept: 5 });
    }

    [Fact]
    public void OneColumnIsEnough()
    {
        FitResult fit = Lasso.Fit(OneColumn(-1, 1), [1, 5], new() { Lambda = 0.1 });
        Assert.Equal(2 - 0.1, fit.Model.Coefficients[0], 1e-10);
    }

    [Fact]
    public void NoColumnLeavesTheIntercept()
    {
        double[] empty = [];
        Assert.Equal(3, Lasso.Fit([empty, empty], [1, 5]).Model.Intercept);
    }

    [Fact]
    public void AZeroColumnAndNoInterceptLeaveNothingToFit()
    {
        FitResult fit = Lasso.Fit(OneColumn(0, 0), [1, 5], new() { Lambda = 1, Intercept = false });
        Assert.Equal(6.5, fit.Objective, 1e-12);
    }

    [Theory]
    [InlineData(Method.Auto)]
    [InlineData(Method.Pgn2cm)]
    public void SeparableRowsAreUnboundedOnlyWhereNothingPenalisesTheirColumn(Method method)
    {
        Table separable = Plain with { Y = [.. Plain.X.Column(0).Select(entry => entry > 0.03 ? 1.0 : 0)] };
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            Method = method,
            MaxIterations = 20_000,
        };
        Assert.Equal(SolveStatus.Unbounded, separable.Fit(options with { Lambda = 0 }).Status);
        Assert.Equal(
            SolveStatus.Unbounded,
            separable.Fit(options with { Lambda = 0.1, PenaltyFactors = (double[])[0, 1, 1, 1, 1] }).Status
        );
        Assert.Equal(SolveStatus.Converged, separable.Fit(options with { Lambda = 1e-3 }).Status);

        // The last column marks a few rows, all with target 0: the other rows overlap.
        foreach (Loss loss in new[] { Loss.Logistic, Loss.Poisson })
        {
            Table mixed = Table.Random(loss, 120, 3, seed: 2);
            Assert.Equal(SolveStatus.Converged, mixed.Fit(options with { Loss = loss, Lambda = 0 }).Status);
            var partly = new Table(
                mixed.X.Append(Matrix<double>.Build.Dense(120, 1, (i, _) => i < 5 ? 1 : 0)),
                [.. mixed.Y.Select((y, i) => i < 5 ? 0 : y)]
            );
            Assert.Equal(SolveStatus.Unbounded, partly.Fit(options with { Loss = loss, Lambda = 0 }).Status);
        }
    }

    [Fact]
    public void AFreeColumnThatRecedesMakesEveryLambdaUnbounded()
    {
        foreach (Loss loss in new[] { Loss.Logistic, Loss.Poisson })
        {
            Table mixed = Table.Random(loss, 120, 3, seed: 4);
            var partly = new Table(
                mixed.X.Append(Matrix<double>.Build.Dense(120, 2, (i, j) => i / 4 == j ? 1 : 0)),
                [.. mixed.Y.Select((y, i) => i < 8 ? 0 : y)]
            );
            PathResult path = Lasso.Path(
                partly.Dense,
                partly.Y,
                new()
                {
                    Loss = loss,
                    PenaltyFactors = (double[])[1, 1, 1, 0, 0],
                    PathCount = 10,
                }
            );
            Assert.All(path.Points, point => Assert.Equal(SolveStatus.Unbounded, point.Status));
        }
    }

    [Fact]
    public void OneFarRowDoesNotMakeOverlappingLabelsUnbounded()
    {
        double[] x = [.. Numbers.Random(200, 1)[..199], 1e8];
        double[] noise = Numbers.Random(200, 2);
        double[] y = [.. x.Select((entry, i) => entry + noise[i] > 0 ? 1.0 : 0)];
        var column = new DenseOperator(x, 200, 1, StorageOrder.ColumnMajor);
        Assert.Equal(SolveStatus.Converged, L1Solver.Minimize(new Problem(column, y, Loss.Logistic, 0)).Status);
        Assert.NotEqual(SolveStatus.Unbounded, Lasso.Fit(column, y, new() { Loss = Loss.Logistic, Lambda = 0 }).Status);
    }

    [Theory]
    [InlineData(1e-2)]
    [InlineData(1e-3)]
    [InlineData(1e-4)]
    [InlineData(1e-5)]
    public void NearTwinsAreSettledAtTheDefaultTolerance(double gap)
    {
        for (int seed = 0; seed < 60; seed++)
        {
            Loss loss = FitTests.Losses[seed % 4];
            Table half = Table.Random(loss, 50, 10, seed);
            Matrix<double> twins = half.X + gap * half.X.PointwiseMultiply(Matrix<double>.Build.Random(50, 10, seed));
            Table table = half with { X = half.X.Append(twins) };
            var options = new FitOptions { Loss = loss, LambdaRatio = Math.Pow(10, -0.3 - seed % 7 / 2.5) };
            double lowest = table.Judge(table.Fit(options with { Tolerance = 1e-12 }).Model, options).Objective;
            Assert.Equal(lowest, table.Fit(options).Objective, 1e-7 * Math.Abs(lowest));
        }
    }

    [Fact]
    public void APathOnNearlyDependentColumnsMatchesSingleFits()
    {
        Table plain = Table.Random(Loss.Squared, 200, 4, seed: 5);
        Table table = plain with { X = plain.X + 1e5 };
        var options = new FitOptions { Intercept = false, PathCount = 8 };
        Assert.All(Lasso.Path(table.Dense, table.Y, options).Points, point =>
            Assert.Equal(1, point.Objective / table.Fit(options with { Lambda = point.Lambda }).Objective, 1e-7)
        );
    }

    [Fact]
    public void TheDefaultToleranceIsFreeOfTheTargetsUnits()
    {
        Table counts = Table.Random(Loss.Poisson, 80, 4, seed: 6);
        var options = new FitOptions { Loss = Loss.Poisson, LambdaRatio = 0.05 };
        Numbers.AssertClose(
            counts.Fit(options).Model.Coefficients,
            (counts with { Y = [.. counts.Y.Select(y => 1e-13 * y)] }).Fit(options).Model.Coefficients,
            1e-4
        );

        // Beside so narrow a loss every gradient is tiny, but the null model is still no answer.
        Table wide = Plain with { Y = [.. Plain.Y.Select(y => 1e6 * y)] };
        Assert.NotEqual(
            0,
            wide.Fit(
                new()
                {
                    Loss = Loss.StudentT(1),
                    LambdaRatio = 0.01,
                    Starts = 1,
                }
            ).Nonzeros
        );
    }

    [Fact]
    public void ARareClassIsFittedAndCrossValidatedIfItCanBe()
    {
        Table wide = Table.Random(Loss.Squared, 400, 6, seed: 3);
        Table two = wide with { Y = [.. wide.Y.Select((_, i) => i < 2 ? 1.0 : 0)] };
        Table one = two with { Y = [0, .. two.Y[1..]] };
        var options = new FitOptions { Loss = Loss.Logistic };
        Assert.Equal(SolveStatus.Converged, two.Fit(options).CrossValidation!.Status);
        Assert.InRange(one.Judge(one.Fit(options with { LambdaRatio = 0.01 }).Model, options).Violation, 0, 1e-7);
        Assert.Contains("2 rows of the rarer", Assert.Throws<ArgumentException>(() => one.Fit(options)).Message);
    }

    [Theory]
    [MemberData(nameof(Storages))]
    public void ANonFiniteEntryIsNamedByRowAndColumn(Layout layout, StorageOrder order)
    {
        Matrix<double> x = Plain.X.Clone();
        x[6, 3] = double.NaN;
        Assert.Matches(
            "(?i)row 7|NaN",
            Assert.Throws<ArgumentException>(() => Lasso.Fit(Matrices.Store(x, layout, order), Plain.Y, Tight)).Message
        );
    }

    [Fact]
    public void BadInputIsNamed()
    {
        static void Refused(string message, FitOptions options, double[]? y = null) =>
            Assert.Contains(
                message,
                Assert.Throws<ArgumentException>(() => Lasso.Fit(Plain.Dense, y ?? Plain.Y, options)).Message
            );
        Refused("expected 40 entries", Tight, [1, 2]);
        Refused("entry 3", Tight, [1, 2, double.NaN, .. new double[37]]);
        Refused("not negative", Tight with { Loss = Loss.Poisson }, [1, -2, .. new double[38]]);
        Refused("two labels", Tight with { Loss = Loss.Logistic });
        Refused("no row has a positive weight", Tight with { Weights = new double[40] });
        Refused("Weights must be", Tight with { Weights = (double[])[-1, .. new double[39]] });
        Refused("not both", Tight with { LambdaRatio = 0.1 });
        Refused("Lambda must be", new() { Lambda = -1 });
        Refused("l1 ratio", Tight with { L1Ratio = 1.5 });
        Refused("Penalty factors", Tight with { PenaltyFactors = (double[])[1, 1, 1, 1, double.NaN] });
        Refused("decreasing", new() { Lambdas = (double[])[1, 2] });
        Refused("2 folds", new() { FoldIndices = new int[40] });

        var noRows = new DenseOperator(Array.Empty<double>(), 0, 3, StorageOrder.RowMajor);
        Assert.Contains("no rows", Assert.Throws<ArgumentException>(() => Lasso.Fit(noRows, [])).Message);
    }

    private static double[][] OneColumn(params double[] entries) => Array.ConvertAll(entries, entry => new[] { entry });
}
