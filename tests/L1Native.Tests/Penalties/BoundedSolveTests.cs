using L1Native.Tests.Solvers;

namespace L1Native.Tests.Penalties;

public class BoundedSolveTests
{
    [Theory]
    [InlineData(128, 40)]
    [InlineData(8192, 1500)]
    public void ANonNegativeSignalIsRecoveredFromATransform(int columns, int rows)
    {
        const double Lambda = 1e-3;
        const double Upper = 1.2;
        var random = new Random(1);
        var dct = new PartialDct(
            columns,
            [.. Enumerable.Range(0, columns).OrderBy(_ => random.Next()).Take(rows).Order()]
        );
        double[] signal = [.. Enumerable.Range(0, columns).Select(j => j % 25 == 0 ? 1 + random.NextDouble() : 0)];
        double[] target = new double[rows];
        dct.Apply(signal, target);

        var options = new SolverOptions
        {
            LowerBounds = new[] { 0.0 },
            UpperBounds = new[] { Upper },
            Tolerance = 1e-9,
        };
        var objective = new LossObjective(dct, target, Loss.Squared);
        SolveResult result = L1Solver.Minimize(objective, Lambda, options);
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.InRange(result.DualityGap!.Value, 0, 1e-5 * result.Objective);

        // The point must be its own projected gradient step.
        double[] x = result.Point.ToArray();
        double[] gradient = new double[columns];
        objective.Gradient(x, gradient);
        Assert.Equal((0, Upper), (x.Min(), x.Max()));
        Assert.All(x, (entry, j) => Assert.Equal(Math.Clamp(entry - gradient[j] - Lambda, 0, Upper), entry, 1e-8));
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void AFunctionIsNeverAskedAboutAPointOutsideTheBounds(Method method)
    {
        double[] centres = [-2, 0.05, 0.7, 3];
        SmoothFunction function = Examples.Separable(4, (j, x) =>
        {
            Assert.InRange(x, -0.3, 1.1);
            return ((x - centres[j]) * (x - centres[j]) / 2, x - centres[j], 1);
        });
        var options = new SolverOptions
        {
            Method = method,
            LowerBounds = new[] { -0.3 },
            UpperBounds = new[] { 1.1 },
            Start = new[] { 5, -5, 0.1, 0.2 },
            Tolerance = 1e-10,
        };
        SolveResult result = L1Solver.Minimize(function, 0.1, options);
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal([-0.3, 0, 0.6, 1.1], result.Point.ToArray(), (a, b) =>
            Math.Abs(a - b) <= (method == Method.Pgn2cm ? 1e-5 : 1e-9)
        );
    }

    [Fact]
    public void ABoundGivesSeparableLabelsAMinimum()
    {
        double[][] x =
        [
            [-2],
            [-1],
            [1],
            [3],
        ];
        double[] y = [0, 0, 1, 1];
        var options = new FitOptions
        {
            Loss = Loss.Logistic,
            Lambda = 0,
            LowerBounds = new[] { 0.0 },
        };
        Assert.Equal(SolveStatus.Unbounded, Lasso.Fit(x, y, options).Status);

        foreach (double upper in new[] { 2.0, 500 })
            Assert.Equal(SolveStatus.Converged, Lasso.Fit(x, y, options with { UpperBounds = new[] { upper } }).Status);
    }
}
