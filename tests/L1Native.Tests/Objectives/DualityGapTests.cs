using L1Native.Tests.Distributed;
using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using L1Native.Tests.Regression;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Objectives;

public class DualityGapTests
{
    private static readonly Loss[] ConvexLosses =
    [
        Loss.Squared,
        Loss.Logistic,
        Loss.Poisson,
        Loss.Huber(0.4),
        Loss.NegativeBinomial(1.5),
        Loss.Gamma,
        Loss.Tweedie(1.4),
    ];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 84)];

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void AConjugateIsTheMostThatAnyPredictionGains(int index)
    {
        Loss loss = ConvexLosses[index];
        double target = loss == Loss.Logistic ? -1 : 2;
        double Conjugate(double slope) =>
            loss.RowFormulas().ConjugateSum(new RowData([target], [3]), [3 * slope], scale: 1) / 3;

        foreach (double z in new[] { -30, -1.2, 0, 1.9, 3 })
        {
            double slope = Formulas.Slope(loss, z, target);
            Assert.Equal(slope * z - Formulas.Value(loss, z, target), Conjugate(slope), 1e-11);
        }

        Assert.Equal(loss != Loss.Squared, double.IsPositiveInfinity(Conjugate(-2.1)));
    }

    [Theory]
    [InlineData(1.01)]
    [InlineData(1.5)]
    [InlineData(1.99)]
    [InlineData(2)]
    public void TheConjugatesForAmountsHoldFarFromTheTarget(double power)
    {
        Loss loss = power == 2 ? Loss.Gamma : Loss.Tweedie(power);
        double[] targets = power == 2 ? [1e-4, 2, 1e6] : [0, 1e-4, 2, 1e6];
        foreach (double target in targets)
        {
            for (double z = -12; z < 20; z += 0.7)
            {
                (double slope, double value) = (Formulas.Slope(loss, z, target), Formulas.Value(loss, z, target));
                double conjugate = loss.RowFormulas().ConjugateSum(new RowData([target], [1]), [slope], scale: 1);
                Assert.Equal(slope * z - value, conjugate, 1e-12 * (Math.Abs(slope * z) + Math.Abs(value)));
            }
        }
    }

    /// <summary>Every loss, with ridge terms, free columns, weights and offsets, stopped at any stage.</summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheGapBoundsTheTrueErrorAndTheDefaultProvesAMillionth(int seed)
    {
        Loss loss = ConvexLosses[seed < 48 ? seed % 4 : 4 + seed / 2 % 3];
        int rows = seed % 3 == 0 ? 40 : 150;
        int columns = seed % 5 == 0 ? 260 : 25;
        Table table = Table.Random(loss, rows, columns, seed, correlation: 0.9);
        var options = new FitOptions
        {
            Loss = loss,
            LambdaRatio = seed % 2 == 0 ? 0.1 : 0.005,
            L1Ratio = new[] { 1, 0.5, 1, 0, 0.999 }[seed % 5],
            Intercept = seed % 7 != 0,
            Standardize = seed % 3 != 1,
            Weights =
                seed % 4 == seed / 4 % 4
                    ? Numbers.Random(rows, seed).Select(u => Math.Max(0, u + 0.7)).ToArray()
                    : default,
            Offsets = seed % 6 < 2 ? Numbers.Random(rows, seed + 1) : default,
            PenaltyFactors =
                seed % 8 < 3
                    ? Enumerable.Range(0, columns).Select(j => j is 4 or 7 ? 0.0 : 1 + j % 3).ToArray()
                    : default,
        };
        double minimum = table.Judge(table.Fit(options with { Tolerance = 1e-11 }).Model, options).Objective;

        FitOptions[] stops =
        [
            options,
            options with
            {
                MaxIterations = 0,
            },
            options with
            {
                MaxIterations = 1,
            },
            options with
            {
                Tolerance = 0.003,
            },
            options with
            {
                Method = Method.Hpgncm,
                MaxIterations = 30,
            },
        ];
        foreach (FitOptions stop in stops)
        {
            FitResult fit = table.Fit(stop);
            double error = table.Judge(fit.Model, options).Objective - minimum;
            Assert.InRange(fit.DualityGap!.Value, error - 1e-13 * Math.Abs(minimum), double.MaxValue);
        }

        Assert.InRange(table.Fit(options).DualityGap!.Value, 0, 1e-6 * Math.Abs(minimum));
    }

    [Theory]
    [InlineData(1e-3)]
    [InlineData(1e-5)]
    public void NearlyEqualSparseColumnsDoNotStopAFitEarly(double distance)
    {
        Table half = Table.Random(Loss.Logistic, 400, 300, seed: 2);
        Matrix<double> twins = half.X + distance * Matrix<double>.Build.Random(400, 300, 3).PointwiseMultiply(half.X);
        MatrixOperator x = Matrices.Store(half.X.Append(twins), Layout.Sparse, StorageOrder.ColumnMajor);
        var options = new FitOptions { Loss = Loss.Logistic, LambdaRatio = 0.001 };

        FitResult fit = Lasso.Fit(x, half.Y, options);

        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.InRange(fit.DualityGap!.Value, 0, 1e-6 * fit.Objective);
        Assert.Equal(1, fit.Objective / Lasso.Fit(x, half.Y, options with { Tolerance = 1e-11 }).Objective, 1e-6);
    }

    [Fact]
    public void EveryPointOfAPathHasItsGapOnShardsToo()
    {
        Sample sample = Sample.Of("poisson").With(options => options with { PathCount = 12 });
        foreach (PathResult path in new[] { sample.Path(), sample.Path([20, 55]) })
            Assert.All(path.Points, point =>
                Assert.InRange(point.DualityGap!.Value, 0, 1e-6 * Math.Abs(point.Objective))
            );
    }

    [Fact]
    public void ThePapersFormHasAGapEvenWithFreeCoordinates()
    {
        Problem drawn = Problem.Generate(128, 5, 20, seed: 1, rows: 48);
        var problem = new Problem(DenseOperator.CopyOf(drawn.Operator), drawn.Target, Loss.Huber(0.3), 0.05);
        var options = new SolverOptions
        {
            PenaltyFactors = Enumerable.Range(0, 128).Select(j => j < 2 ? 0.0 : 1).ToArray(),
        };

        SolveResult done = L1Solver.Minimize(problem, options with { Tolerance = 1e-10 });
        SolveResult early = L1Solver.Minimize(problem, options with { MaxIterations = 2 });

        Assert.InRange(done.DualityGap!.Value, 0, 1e-7 * done.Objective);
        Assert.InRange(early.DualityGap!.Value, early.Objective - done.Objective, early.Objective * (1 + 1e-12));
    }

    [Fact]
    public void ThereIsNoGapWithoutAPenaltyOrWithoutConvexity()
    {
        Assert.Null(Table.Diabetes.Fit(new() { Lambda = 0 }).DualityGap);
        Assert.Null(
            Table
                .Diabetes.Fit(
                    new()
                    {
                        Loss = Loss.StudentT(100),
                        LambdaRatio = 0.1,
                        Starts = 1,
                    }
                )
                .DualityGap
        );
    }

    [Fact]
    public void ACustomLossHasAGapOnlyIfItGivesItsConjugate()
    {
        FitResult builtIn = Table.Diabetes.Fit(new() { LambdaRatio = 0.01, Tolerance = 1e-12 });
        FitResult without = Table.Diabetes.Fit(new() { LambdaRatio = 0.01, Loss = new Squares() });
        FitResult with = Table.Diabetes.Fit(new() { LambdaRatio = 0.01, Loss = new SquaresWithConjugate() });
        FitResult early = Table.Diabetes.Fit(
            new()
            {
                LambdaRatio = 0.01,
                Loss = new SquaresWithConjugate(),
                MaxIterations = 0,
            }
        );

        Assert.Equal(SolveStatus.Converged, without.Status);
        Assert.Null(without.DualityGap);
        Assert.InRange(with.DualityGap!.Value, 0, 1e-6 * builtIn.Objective);
        Assert.InRange(early.DualityGap!.Value, early.Objective - builtIn.Objective, early.Objective);
    }

    private class Squares() : CustomLoss("squares", isConvex: true)
    {
        public override double Value(double z, double target) => (z - target) * (z - target) / 2;

        public override double Slope(double z, double target) => z - target;

        public override double Curvature(double z, double target) => 1;
    }

    private sealed class SquaresWithConjugate : Squares
    {
        public override double Conjugate(double slope, double target) => slope * (slope / 2 + target);
    }
}
