using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Objectives;

public class LossTests
{
    public static TheoryData<string, double?> Losses =>
        new()
        {
            { "squared", null },
            { "logistic", null },
            { "poisson", null },
            { "negative-binomial", 2.5 },
            { "gamma", null },
            { "tweedie", 1.3 },
            { "tukey", 2.5 },
            { "huber", 0.7 },
            { "student-t", 0.3 },
        };

    [Theory]
    [MemberData(nameof(Losses))]
    public void VectorLoopsMatchThePlainFormulasAtEveryLength(string name, double? parameter)
    {
        var loss = Loss.FromName(name, parameter);
        for (int m = 0; m <= 40; m++)
        {
            (RowLosses rows, double[] z) = Sample(loss, m);
            (double[] slopes, double[] curvatures) = (Numbers.Poisoned(m), Numbers.Poisoned(m));
            rows.Differentiate(z, slopes, curvatures);
            double[] Each(Func<double, double, double> f) =>
                [.. z.Select((at, i) => rows.Weights[i] * f(at, rows.Targets[i]))];
            Assert.Equal(Each((at, y) => Formulas.Value(loss, at, y)).Sum(), rows.Sum(z), 1e-11);
            Numbers.AssertClose(Each((at, y) => Formulas.Slope(loss, at, y)), slopes);
            Numbers.AssertClose(
                Each((at, y) => (Formulas.Slope(loss, at + 1e-6, y) - Formulas.Slope(loss, at - 1e-6, y)) / 2e-6),
                curvatures,
                1e-7
            );
        }
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void AChangeKeepsItsDigitsAtEveryStepLength(string name, double? parameter)
    {
        var loss = Loss.FromName(name, parameter);
        (RowLosses rows, double[] z) = Sample(loss, 37);
        (double[] dz, double[] slopes, double[] curvatures) = (Numbers.Random(37, 9), new double[37], new double[37]);
        rows.Differentiate(z, slopes, curvatures);
        foreach (double step in new[] { 1e-7, 1e-12, 1e-30 })
        {
            double taylor = dz.Select((d, i) => step * d * (slopes[i] + step * d * curvatures[i] / 2)).Sum();
            Assert.Equal(1, rows.Change(new RowPoint(z, [], []), dz, step) / taylor, 1e-11);
        }

        foreach (double step in new[] { 0.02, 1, 30, loss.Link == LinkFunction.Log ? 100 : 1e5 })
        {
            double plain = z.Select(
                    (at, i) =>
                        rows.Weights[i]
                        * (
                            Formulas.Value(loss, at + step * dz[i], rows.Targets[i])
                            - Formulas.Value(loss, at, rows.Targets[i])
                        )
                )
                .Sum();
            Assert.Equal(1, rows.Change(new RowPoint(z, [], []), dz, step) / plain, 1e-10);
            Assert.True(rows.ChangeBound(new RowPoint(z, slopes, curvatures), [.. dz.Select(d => step * d)]) >= plain);
        }
    }

    [Fact]
    public void LogisticLossHoldsAtExtremeMargins()
    {
        Assert.Equal((5000, -1), (Loss.Logistic.Evaluate(-5000, 1).Value, Loss.Logistic.Evaluate(-5000, 1).Slope));
        Assert.Equal(1, Loss.Logistic.Evaluate(50, 1).Value / Math.Exp(-50), 1e-12);
    }

    [Fact]
    public void ARowWithoutWeightCountsForNothingEvenWhereItOverflows()
    {
        var rows = new SeparableLosses(Loss.Poisson, [1, 1], [1, 0], null, default);
        Assert.Equal(1, rows.Sum([0, 1e4]));
        Assert.Equal(Math.E - 2, rows.Change(new RowPoint([0, 1e4], [], []), [1, 1], 1), 1e-14);
    }

    [Theory]
    [MemberData(nameof(Losses))]
    public void TheDerivativeCheckPassesALossAndCatchesEachMistake(string name, double? parameter)
    {
        var loss = Loss.FromName(name, parameter);
        Matrix<double> a = Matrices.Sample(20, 7);
        var f = new LossObjective(DenseOperator.FromRows(a.ToRowArrays()), Sample(loss, 20).Rows.Targets, loss);
        double[] x = Numbers.Random(7, 3);
        Assert.True(DerivativeCheck.Run(f, x).Passed);
        Assert.Equal(
            0.01,
            DerivativeCheck
                .Run(new SmoothFunction(7, at => 1.01 * f.Value(at), f.Gradient, f.HessianVector), x)
                .GradientError,
            0.009
        );
        DerivativeCheck stale = DerivativeCheck.Run(
            new SmoothFunction(7, f.Value, f.Gradient, (_, v, result) => v.CopyTo(result)),
            x
        );
        Assert.True(stale is { Passed: false, GradientError: < 1e-6, HessianError: > 0.1 });
    }

    [Theory]
    [InlineData("cauchy", null, "Unknown loss 'cauchy'")]
    [InlineData("squared", 1.0, "takes no parameter")]
    [InlineData("huber", 0.0, "delta must be positive")]
    [InlineData("student-t", double.NaN, "nu must be positive")]
    public void ABadLossIsRefused(string name, double? parameter, string message) =>
        Assert.Contains(message, Assert.Throws<ArgumentException>(() => Loss.FromName(name, parameter)).Message);

    private static (RowLosses Rows, double[] Z) Sample(Loss loss, int m)
    {
        double[] targets =
        [
            .. Numbers
                .Random(m, 1)
                .Select(u =>
                    loss == Loss.Logistic ? Math.Sign(u) : Math.Round(2 + 2 * u) + (loss == Loss.Gamma ? 0.5 : 0)
                ),
        ];
        return (
            new SeparableLosses(
                loss,
                targets,
                [.. Numbers.Random(m, 2).Select(u => Math.Max(0, u + 0.8))],
                null,
                default
            ),
            [.. Numbers.Random(m, 3).Select(u => 3 * u)]
        );
    }
}
