using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using L1Native.Tests.Solvers;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Penalties;

public class GroupedSolveTests
{
    public static IEnumerable<object[]> Ways =>
        from kind in "parts dense sparse function".Split()
        from method in Enum.GetValues<Method>()
        select new object[] { kind, method };

    [Theory]
    [MemberData(nameof(Ways))]
    public void ComplexCoefficientsShrinkInModulusAndKeepTheirPhase(string kind, Method method)
    {
        // The numbers 3 + 4i, 0.6 - 0.6i and -2i, with the real parts first. Each modulus falls by lambda sqrt(2) = 1.
        var dct = new DctOperator(2, 3);
        var loss = new LossObjective(
            Examples.As(kind, dct),
            Matrices.Apply(dct, [3, 0.6, 0, 4, -0.6, -2]),
            Loss.Squared
        );
        ISmoothFunction function = kind == "function" ? new SmoothFunction(6, loss.Value, loss.Gradient) : loss;
        var options = new SolverOptions { Groups = (int[])[7, -1, 0, 7, -1, 0], Method = method };
        SolveResult result = L1Solver.Minimize(function, Math.Sqrt(0.5), options);

        Assert.Equal(SolveStatus.Converged, result.Status);

        // A weak point may keep entries as large as the root of the tolerance.
        double tolerance = method == Method.Pgn2cm ? 1e-3 : 1e-5;
        Numbers.AssertClose([2.4, 0, 0, 3.2, 0, -1], result.Point.Span, tolerance);
        Assert.Equal(6.36, result.Objective, tolerance);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(2, 0.5)]
    [InlineData(3, 0.9)]
    public void EveryFormAgreesWithTheUnscaledFit(int seed, double ratio)
    {
        const int Rows = 40;
        MatrixOperator a = DenseOperator.FromRows(Matrix<double>.Build.Random(Rows, 90, seed).ToRowArrays());
        double[] b = Numbers.Random(Rows, seed);
        var options = new FitOptions
        {
            Groups = Enumerable.Range(0, 90).Select(j => j % 25).ToArray(),
            GroupRatio = ratio,
            PenaltyFactors = Enumerable.Range(0, 90).Select(j => j % 25 % 12 / 4.0).ToArray(),
            Intercept = false,
            Standardize = false,
        };
        double expected = Rows * Lasso.Fit(a, b, options with { Lambda = 0.5 / Rows }).Objective;

        foreach (string kind in (string[])["stored", "callback"])
        {
            SolveResult result = L1Solver.Minimize(new Problem(Examples.As(kind, a), b, Loss.Squared, 0.5), options);
            Assert.Equal(expected, result.Objective, 1e-6 * expected);
            Assert.InRange(result.DualityGap!.Value, 0, 1e-6 * expected);
        }
    }

    [Fact]
    public void GroupsThatCannotBeHonouredAreRefused()
    {
        static void AssertRefused(string cause, SolverOptions options) =>
            Assert.Contains(
                cause,
                Assert.Throws<ArgumentException>(() => L1Solver.Minimize(Examples.Toy, 1, options)).Message
            );

        var grouped = new SolverOptions { Groups = (int[])[0, 1, 0] };
        AssertRefused("expected 3 entries", new() { Groups = (int[])[0, 1] });
        AssertRefused("equal within each group, but entry 3", grouped with { PenaltyFactors = (double[])[1.0, 1, 2] });
        AssertRefused("bounds", grouped with { LowerBounds = (double[])[0.0] });
        AssertRefused("from 0 to 1", grouped with { GroupRatio = 2 });
    }
}
