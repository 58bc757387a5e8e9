namespace L1Native.Tests.Solvers;

public class SaddleTests
{
    private static readonly SolverOptions ToyOptions = new()
    {
        Start = (double[])[2, -2, 0],
        Tolerance = 1e-5,
        Paper = new()
        {
            Beta = 2,
            ProximalDecrease = 0.5,
            CurvatureBacktrack = 0.25,
            NewtonBacktrack = 0.7,
        },
    };

    [Theory]
    [InlineData(Method.Hpgncm, CertificateKind.StrongStar)]
    [InlineData(Method.Pgn2cm, CertificateKind.Weak)]
    [InlineData(Method.Auto, CertificateKind.Strong)]
    public void TheToyEscapesToACertifiedMinimum(Method method, CertificateKind kind)
    {
        for (int seed = 0; seed < 5; seed++)
        {
            var steps = new List<StepKind>();
            SolveResult result = L1Solver.Minimize(
                Examples.Toy,
                Examples.ToyLambda,
                ToyOptions with
                {
                    Method = method,
                    Seed = seed,
                    OnIteration = step => steps.Add(step.Step),
                }
            );
            Assert.Equal((SolveStatus.Converged, kind), (result.Status, result.Certificate.Kind));
            Assert.Equal(StepKind.NegativeCurvature, steps[0]);
            Assert.Equal(1, Math.Abs(result.Point.Span[0] - 2), 1e-5);
            Assert.Equal(1, Math.Abs(result.Point.Span[1] + 2), 1e-5);
            Assert.Equal(0, result.Point.Span[2]);
            Assert.Equal(8, result.Certificate.SmallestEigenvalue!.Value, 1e-3);
        }
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void TheFirstPhaseAloneStaysAtTheToysSaddle(Method method)
    {
        SolveResult result = L1Solver.Minimize(
            Examples.Toy,
            Examples.ToyLambda,
            ToyOptions with
            {
                Method = method,
                FirstPhaseOnly = true,
            }
        );
        Assert.Equal([2, -2, 0], result.Point.ToArray());
        Assert.Equal(CertificateKind.None, result.Certificate.Kind);
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void AnUnpenalisedCoordinateLeavesAMaximumAtZero(Method method)
    {
        SmoothFunction wells = Examples.Separable(2, (_, x) =>
            (Math.Pow(x * x - 1, 2), 4 * x * (x * x - 1), 12 * x * x - 4)
        );
        SolveResult result = L1Solver.Minimize(
            wells,
            0.1,
            new() { Method = method, PenaltyFactors = (double[])[0, 1] }
        );
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(1, Math.Abs(result.Point.Span[0]), 1e-6);
        Assert.Equal(0, result.Point.Span[1]);
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void AStudentFitLeavesTheSaddleBetweenTwoClusters(Method method)
    {
        // Half the rows lie on y = 5 + 3x and half on y = 5 - 3x. The flat line between them is stationary, and free in
        // both coefficients.
        double[][] x = [.. Enumerable.Range(0, 40).Select(i => new[] { i % 4 < 2 ? 1.0 : -1.0 })];
        double[] y = [.. x.Select((row, i) => 5 + (i % 2 == 0 ? 3 : -3) * row[0])];
        var options = new FitOptions
        {
            Loss = Loss.StudentT(0.5),
            Lambda = 0,
            Method = method,
            Start = (double[])[0, 5],
        };
        Assert.Equal(Math.Log(19), Lasso.Fit(x, y, options with { FirstPhaseOnly = true }).Objective, 1e-12);
        FitResult fit = Lasso.Fit(x, y, options);
        Assert.Equal(SolveStatus.Converged, fit.Status);
        Assert.InRange(fit.Objective, 2, Math.Log(73) / 2);
    }
}
