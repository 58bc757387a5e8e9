using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Service;

/// <summary>Calls that could give a wrong answer without a word.</summary>
public class HonestyTests
{
    private static readonly Problem Small = new(new PartialDct(4, [0, 2]), new double[] { 1, 2 }, Loss.Squared, 0.1);

    public static TheoryData<string, FitOptions> OptionsThatChangeTheProblem =>
        new()
        {
            {
                "weights",
                new() { Weights = new double[] { 1, 2 } }
            },
            {
                "offsets",
                new() { Offsets = new double[] { 1, 2 } }
            },
            {
                "l1 ratio",
                new() { L1Ratio = 0.5 }
            },
            {
                "lambda ratio",
                new() { LambdaRatio = 0.5 }
            },
            {
                "lambda",
                new() { Lambda = 0.2 }
            },
            {
                "loss",
                new() { Loss = Loss.Huber(1) }
            },
        };

    [Theory]
    [MemberData(nameof(OptionsThatChangeTheProblem))]
    public void TheSolverRefusesFitOptionsThatWouldChangeItsProblem(string name, FitOptions options) =>
        Assert.Contains(name, Assert.Throws<ArgumentException>(() => L1Solver.Minimize(Small, options)).Message);

    [Fact]
    public void OptionsWithNoEffectAreNamed()
    {
        Table table = Table.Diabetes;
        var agreeing = new FitOptions
        {
            Lambda = 0.1,
            Intercept = false,
            Standardize = false,
        };
        Assert.Empty(L1Solver.Minimize(Small, agreeing).Warnings);
        Assert.Contains("intercept", Assert.Single(L1Solver.Minimize(Small, new FitOptions()).Warnings));

        Assert.Empty(table.Fit(new() { Folds = 3, PathCount = 5 }).Warnings);
        Assert.Contains("minimum ratio", Assert.Single(table.Fit(new() { Lambda = 1, MinRatio = 0.1 }).Warnings));
        Assert.Contains("starts", Assert.Single(table.Fit(new() { Lambda = 1, Starts = 9 }).Warnings));
        Assert.Contains("folds", Assert.Single(Lasso.Path(table.Dense, table.Y, new() { Folds = 3 }).Warnings));
    }

    [Theory]
    [MemberData(nameof(Matrices.Storages), MemberType = typeof(Matrices))]
    public void AResultMayOverlapItsInput(Layout layout, StorageOrder order)
    {
        const int Size = 24;
        MatrixOperator stored = Matrices.Store(Matrices.Sample(Size, Size), layout, order);
        var reversal = new CallbackOperator(Size, Size, Reverse, Reverse);
        ILinearOperator[] operators =
        [
            stored,
            stored.Centered(Numbers.Random(Size, 3)),
            new PartialDct(Size, [.. Enumerable.Range(0, Size)]),
            reversal,
        ];
        double[] input = Numbers.Random(Size, 1);
        var model = new RegressionModel(Loss.Poisson, 0.5, Numbers.Random(Size, 2), 0.1);

        foreach (ILinearOperator a in operators)
        {
            double[] predictions = new double[Size];
            model.Predict(a, predictions, input);
            Assert.Equal(predictions, Overlapped((offsets, result) => model.Predict(a, result, offsets)));
            Assert.Equal(Matrices.Apply(a, input), Overlapped(a.Apply));
            Assert.Equal(Matrices.ApplyAdjoint(a, input), Overlapped(a.ApplyAdjoint));
        }

        double[] Overlapped(Action<ReadOnlySpan<double>, Span<double>> call)
        {
            double[] memory = [.. input, 0];
            call(memory.AsSpan(0, Size), memory.AsSpan(1));
            return memory[1..];
        }

        static void Reverse(ReadOnlySpan<double> x, Span<double> result)
        {
            for (int i = 0; i < Size; i++)
                result[i] = x[Size - 1 - i];
        }
    }

    [Fact]
    public void AResultMayNotOverlapTheMatrix()
    {
        double[] values = [1, 2, 3, 4];
        MatrixOperator[] matrices =
        [
            new DenseOperator(values, 2, 2, StorageOrder.RowMajor),
            SparseOperator.FromColumns(2, 2, [0, 2, 4], [0, 1, 0, 1], values),
        ];
        Assert.All(matrices, matrix => Assert.Throws<ArgumentException>(() => matrix.Apply([1, 1], values.AsSpan(2))));
        Assert.Equal([1, 2, 3, 4], values);
    }

    [Fact]
    public void AProblemKeepsItsOwnTarget()
    {
        double[] target = [1, 2];
        var problem = new Problem(Small.Operator, target, Loss.Squared, 0.1);
        target[0] = 9;
        Assert.Equal([1, 2], problem.Target.ToArray());
    }

    [Theory]
    [MemberData(nameof(Matrices.Storages), MemberType = typeof(Matrices))]
    public void AGapSpoilsAPredictionOnlyInAColumnThatIsUsed(Layout layout, StorageOrder order)
    {
        Matrix<double> x = Matrices.Sample(40, 9);
        double[] coefficients = [1, 0, 2, 3, 0, 4, 5, 6, 7];
        double[] expected = (x * Vector<double>.Build.Dense(coefficients) + 0.5).ToArray();
        x[3, 1] = double.NaN;
        x[5, 4] = double.PositiveInfinity;
        x[7, 2] = double.NaN;
        expected[7] = double.NaN;
        var model = new RegressionModel(Loss.Squared, 0.5, coefficients, 0.1);
        MatrixOperator stored = Matrices.Store(x, layout, order);

        foreach (ILinearOperator rows in (ILinearOperator[])[stored, stored.Centered(new double[9])])
        {
            double[] predictions = new double[40];
            model.Predict(rows, predictions);
            Assert.All(expected.Zip(predictions), pair => Assert.Equal(pair.First, pair.Second, 1e-12));
        }

        Assert.All(expected.Index(), row => Assert.Equal(row.Item, model.Predict(x.Row(row.Index).ToArray()), 1e-12));
    }

    [Theory]
    [MemberData(nameof(Matrices.Storages), MemberType = typeof(Matrices))]
    public void AnInfiniteEntryIsNotCalledNaN(Layout layout, StorageOrder order)
    {
        Matrix<double> x = Matrices.Sample(20, 5);
        x[6, 2] = double.NegativeInfinity;
        MatrixOperator stored = Matrices.Store(x, layout, order);
        var error = Assert.Throws<ArgumentException>(() => Lasso.Fit(stored, Numbers.Random(20, 1)));
        Assert.Contains("row 7, column 3 (counting from 1) is infinite", error.Message);
    }

    /// <summary>At 0, log(1 + (3 - x)^2) has the slope -0.6 and curves down. The minimum is at 8/3.</summary>
    [Theory]
    [InlineData(1)]
    [InlineData(5)]
    public void AZeroOnTheEdgeOfASlopeIsLeft(int dimension)
    {
        MatrixOperator identity = Matrices.Store(
            Matrix<double>.Build.DenseIdentity(dimension),
            Layout.Sparse,
            StorageOrder.ColumnMajor
        );
        double[] target = [.. Enumerable.Range(0, dimension).Select(i => i % 2 == 0 ? 3.0 : -3.0)];
        var loss = new LossObjective(identity, target, Loss.StudentT(1));
        var own = new SmoothFunction(dimension, loss.Value, loss.Gradient, loss.HessianVector);

        foreach (ISmoothFunction function in (ISmoothFunction[])[loss, own])
        {
            SolveResult result = L1Solver.Minimize(function, lambda: 0.6);
            Assert.Equal(CertificateKind.Strong, result.Certificate.Kind);
            Assert.All(target.Zip(result.Point.ToArray()), pair => Assert.Equal(pair.First * 8 / 9, pair.Second, 1e-5));
        }
    }

    /// <summary>
    /// With f = 2ab - a - b + (a^2 + b^2) / 2, the Hessian curves down only where a or b must climb its kink.
    /// </summary>
    [Fact]
    public void AnEdgeThatCurvesDownOnlyOnItsClosedSideIsAMinimum()
    {
        var function = new SmoothFunction(
            2,
            x => 2 * x[0] * x[1] - x[0] - x[1] + (x[0] * x[0] + x[1] * x[1]) / 2,
            (x, result) => ((double[])[2 * x[1] - 1 + x[0], 2 * x[0] - 1 + x[1]]).CopyTo(result),
            (_, v, result) => ((double[])[v[0] + 2 * v[1], 2 * v[0] + v[1]]).CopyTo(result)
        );

        SolveResult solved = L1Solver.Minimize(function, lambda: 1);
        Assert.Equal(CertificateKind.Strong, solved.Certificate.Kind);
        Assert.Equal([0, 0], solved.Point.ToArray());
    }

    [Theory]
    [InlineData(60)]
    [InlineData(80)]
    public void NoCertifiedSupportOutnumbersTheRows(double decibels)
    {
        for (int seed = 1; seed <= 40; seed++)
        {
            Problem problem = Problem.Generate(columns: 256, nonzeros: 6, decibels, seed);
            SolveResult result = L1Solver.Minimize(problem, new() { Threads = 1 });
            SolveResult polished = L1Solver.Minimize(problem, new() { Start = result.Point, Tolerance = 1e-9 });

            Assert.Equal(SolveStatus.Converged, result.Status);
            Assert.InRange(result.Nonzeros, 1, problem.Operator.Rows);
            Assert.InRange(result.Objective / polished.Objective - 1, -1e-12, 1e-6);
        }
    }

    /// <summary>
    /// Every point with a + (1 + 1e-7) b = 1e4 fits equally, and the penalty is least with all of it in b.
    /// </summary>
    [Fact]
    public void ASurplusEntryIsShedThoughItsSlopeIsUnderTheTolerance()
    {
        const double Stretch = 1 + 1e-7;
        var row = DenseOperator.FromRows([
            [1, Stretch],
        ]);
        double[] target = [1e4];
        var start = new SolverOptions { Start = new double[] { 5000, 4999 / Stretch } };

        SolveResult result = L1Solver.Minimize(new Problem(row, target, Loss.Squared, lambda: 1), start);

        Assert.Equal(0, result.Point.Span[0]);
        Assert.Equal(9999 / Stretch, result.Point.Span[1], 1e-5);
    }
}
