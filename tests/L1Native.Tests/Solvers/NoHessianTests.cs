using L1Native.Tests.Kernels;

namespace L1Native.Tests.Solvers;

public class NoHessianTests
{
    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void DifferencesLeaveTheSaddleAndTheCertificateSaysSo(Method method)
    {
        int gradients = 0;
        var plain = new SmoothFunction(3, Examples.Toy.Value, (x, result) =>
        {
            gradients++;
            Examples.Toy.Gradient(x, result);
        });
        var options = new SolverOptions
        {
            Method = method,
            Start = (double[])[2.0, -2, 0],
            Tolerance = 1e-5,
        };
        SolveResult exact = L1Solver.Minimize(Examples.Toy, Examples.ToyLambda, options);
        SolveResult result = L1Solver.Minimize(plain, Examples.ToyLambda, options);

        Assert.Equal((exact.Certificate.Kind, true), (result.Certificate.Kind, result.Certificate.IsFromDifferences));
        Assert.False(exact.Certificate.IsFromDifferences);
        Assert.InRange(result.Objective, -1e-3, 1e-3);
        Assert.Equal(exact.Certificate.SmallestEigenvalue!.Value, result.Certificate.SmallestEigenvalue!.Value, 1e-3);
        Assert.Equal(gradients, result.Work.Gradients);
    }

    [Theory]
    [InlineData(1e-9)]
    [InlineData(1)]
    [InlineData(1e9)]
    public void AnImplementationMayLeaveItOutInAnyUnits(double unit)
    {
        var wells = new Wells(unit);
        SolveResult result = L1Solver.Minimize(wells, lambda: 0, new() { Start = (double[])[2 * unit, 2 * unit] });

        Assert.Equal(CertificateKind.Strong, result.Certificate.Kind);
        Assert.All(result.Point.ToArray(), entry => Assert.Equal(1, Math.Abs(entry / unit - 2), 1e-6));
        Assert.Equal(8, result.Certificate.SmallestEigenvalue!.Value * unit * unit, 1e-3);
        Assert.True(DerivativeCheck.Run(new Wells(1), [0.3, 0.7]).Passed);
    }

    [Fact]
    public void DifferencesStayWithinTheBounds()
    {
        double[] centres = [-1, 0.4, 3];
        double[] Inside(ReadOnlySpan<double> x)
        {
            Assert.All(x.ToArray(), entry => Assert.InRange(entry, 0, 1));
            return [.. x.ToArray().Zip(centres, (entry, centre) => entry - centre)];
        }

        var function = new SmoothFunction(
            3,
            x => Inside(x).Sum(u => u * u / 2),
            (x, result) => Inside(x).CopyTo(result)
        );
        var options = new SolverOptions { LowerBounds = (double[])[0.0], UpperBounds = (double[])[1.0] };
        SolveResult result = L1Solver.Minimize(function, lambda: 0.1, options);

        Numbers.AssertClose([0, 0.3, 1], result.Point.Span, 1e-7);
        Assert.Equal(1, result.Certificate.SmallestEigenvalue!.Value, 1e-6);
    }

    [Fact]
    public void DifferencesTakeNoGradientOutsideTheDomain()
    {
        // Under the penalty, -w log x has its minimum at w. The least is far nearer its edge than the others' size.
        double[] weights = [1e-9, 1, 2];
        double[] Inside(ReadOnlySpan<double> x)
        {
            Assert.All(x.ToArray(), entry => Assert.True(entry > 0));
            return [.. x.ToArray().Zip(weights, (entry, weight) => -weight / entry)];
        }

        var barrier = new SmoothFunction(
            3,
            x =>
                x.ToArray()
                    .Zip(weights, (entry, weight) => entry > 0 ? -weight * Math.Log(entry) : double.PositiveInfinity)
                    .Sum(),
            (x, result) => Inside(x).CopyTo(result)
        );
        SolveResult result = L1Solver.Minimize(barrier, lambda: 1, new() { Start = (double[])[2e-9, 3, 3] });
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.All(result.Point.ToArray().Zip(weights), pair => Assert.Equal(1, pair.First / pair.Second, 1e-4));
    }

    /// <summary>Minima at 1 and 3 units in each coordinate, with a maximum between.</summary>
    private sealed class Wells(double unit) : ISmoothFunction
    {
        public int Dimension => 2;

        public double Value(ReadOnlySpan<double> x) => x.ToArray().Sum(u => Math.Pow(Math.Pow(u / unit - 2, 2) - 1, 2));

        public void Gradient(ReadOnlySpan<double> x, Span<double> result)
        {
            for (int j = 0; j < x.Length; j++)
                result[j] = 4 * (Math.Pow(x[j] / unit - 2, 2) - 1) * (x[j] / unit - 2) / unit;
        }
    }
}
