using L1Native.Tests.Kernels;

namespace L1Native.Tests.Solvers;

/// <summary>The automatic solver's default gives one answer in any units.</summary>
public class AnyUnitsTests
{
    private static readonly double[] Units = [1e-12, 1e-6, 1e12];

    [Theory]
    [InlineData("squared", "dct")]
    [InlineData("squared", "dense")]
    [InlineData("huber", "dct")]
    [InlineData("student-t", "dct")]
    [InlineData("student-t", "sparse")]
    [InlineData("tukey", "dense")]
    public void TheTargetsUnitsScaleTheAnswer(string loss, string kind)
    {
        Problem drawn = Problem.Generate(columns: 512, nonzeros: 8, decibels: 20, seed: 1).On(kind);
        SolveResult Solve(double unit)
        {
            (Loss scaled, double lambda) = loss switch
            {
                "squared" => (Loss.Squared, 0.01 * unit),
                "huber" => (Loss.Huber(0.5 * unit), 0.01 * unit),
                "tukey" => (Loss.Tukey(5 * unit), 0.01 * unit),
                _ => (Loss.StudentT(0.25 * unit * unit), 0.1 / unit),
            };
            double[] target = Array.ConvertAll(drawn.Target.ToArray(), entry => unit * entry);
            return L1Solver.Minimize(new Problem(drawn.Operator, target, scaled, lambda));
        }

        SolveResult plain = Solve(1);
        if (plain.Certificate.Kind == CertificateKind.Convex)
            Assert.InRange(plain.DualityGap!.Value, 0, 1e-6 * plain.Objective);
        Assert.All(Units, unit => AssertScaled(plain, Solve(unit), unit));
    }

    [Theory]
    [InlineData("logistic")]
    [InlineData("poisson")]
    public void TheOperatorsUnitsScaleTheAnswer(string loss)
    {
        double[] entries = Numbers.Random(200 * 10, seed: 1);
        double[] target = [.. Numbers.Random(200, seed: 2).Select((noise, row) => entries[row] + noise > 0 ? 1.0 : 0)];
        SolveResult Solve(double unit)
        {
            var a = new DenseOperator(
                Array.ConvertAll(entries, entry => entry / unit),
                200,
                10,
                StorageOrder.ColumnMajor
            );
            return L1Solver.Minimize(new Problem(a, target, Loss.FromName(loss), lambda: 2 / unit));
        }

        Assert.All(Units, unit => AssertScaled(Solve(1), Solve(unit), unit));
    }

    /// <summary>Each term is a double well, and the start is on the ridge between its minima at -1 and 1.</summary>
    [Theory]
    [InlineData(1e-9, 1)]
    [InlineData(1e9, 1)]
    [InlineData(1, 1e-14)]
    [InlineData(1e-5, 1e14)]
    public void AUsersFunctionLeavesItsSaddleInAnyUnits(double length, double height)
    {
        SmoothFunction wells = Examples.Separable(3, (_, x) =>
        {
            double t = x / length - 2;
            return (
                height * Math.Pow(t * t - 1, 2),
                height / length * 4 * t * (t * t - 1),
                height / (length * length) * (12 * t * t - 4)
            );
        });
        double[] start = [2 * length, 2 * length, 2 * length];

        SolveResult result = L1Solver.Minimize(wells, lambda: 0, new() { Start = start });

        Assert.Equal((SolveStatus.Converged, CertificateKind.Strong), (result.Status, result.Certificate.Kind));
        Assert.All(result.Point.ToArray(), x => Assert.Equal(1, Math.Abs(x / length - 2), 1e-6));
    }

    private static void AssertScaled(SolveResult plain, SolveResult scaled, double unit)
    {
        Assert.Equal((SolveStatus.Converged, plain.Certificate.Kind), (scaled.Status, scaled.Certificate.Kind));
        Assert.True(plain.Nonzeros > 0);
        Numbers.AssertClose(plain.Point.Span, [.. scaled.Point.ToArray().Select(entry => entry / unit)], 2e-3);
    }
}
