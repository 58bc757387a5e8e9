using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Solvers;

public class AutoSolverTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    /// <summary>
    /// Every loss, tall and wide, with dependent columns, gross outliers, tiny and zero lambdas, and dense starts.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void RandomProblemsAreSolvedAlikeOnEveryOperator(int seed)
    {
        var random = new Random(seed);
        var loss = new[] { Loss.Squared, Loss.Logistic, Loss.Poisson, Loss.Huber(0.3), Loss.StudentT(0.5) }[seed % 5];
        (int m, int n) = (random.Next(3, 70), random.Next(3, 90));
        Matrix<double> a = Matrix<double>.Build.Random(m, n, seed).Map(entry => random.NextDouble() < 0.6 ? entry : 0);
        if (seed % 2 == 0)
            a.SetColumn(1, seed % 4 == 0 ? a.Column(0) : a.Column(0) - 2 * a.Column(2));
        double Target(double z) =>
            loss == Loss.Logistic ? Math.Sign(z + 3 * random.NextDouble() - 1.5)
            : loss == Loss.Poisson ? Math.Round(Math.Exp(z / 2) * 2 * random.NextDouble())
            : z + random.NextDouble() - 0.5 + (loss.IsRobust && random.NextDouble() < 0.15 ? 1000 : 0);
        double[] b = [.. (a.Column(0) - a.Column(n - 1)).Select(Target)],
            gradient = new double[n];
        MatrixOperator stored = DenseOperator.FromRows(a.ToRowArrays());
        new LossObjective(stored, b, loss).Gradient(new double[n], gradient);
        double lambda =
            gradient.Max(Math.Abs) * (seed % 7 == 0 && !loss.CanRecede ? 0 : Math.Pow(10, -3 * random.NextDouble()));
        var options = new SolverOptions
        {
            Start = seed % 3 == 0 ? Numbers.Random(n, seed).Select(u => u / 5).ToArray() : default,
        };
        double[] objectives =
        [
            .. ((string[])["stored", "sparse", "callback"]).Select(kind =>
            {
                (var problem, double last) = (
                    new Problem(Examples.As(kind, stored), b, loss, lambda),
                    double.PositiveInfinity
                );
                SolveResult result = L1Solver.Minimize(
                    problem,
                    options with
                    {
                        OnIteration = step =>
                            Assert.True(last + 1e-11 * (1 + Math.Abs(last)) >= (last = step.Objective)),
                    }
                );
                Examples.AssertStrong(a, problem, result);
                return result.Objective;
            }),
        ];
        if (loss.IsConvex)
            Numbers.AssertClose([objectives[0], objectives[0]], objectives.AsSpan(1), 1e-7);
    }

    [Theory]
    [InlineData(20, "dct", false)]
    [InlineData(80, "dct", false)]
    [InlineData(80, "dct", true)]
    [InlineData(60, "dense", false)]
    [InlineData(80, "dense", true)]
    [InlineData(80, "sparse", true)]
    [InlineData(80, "callback", true)]
    public void ThePapersProblemsReachAStrongPoint(int decibels, string kind, bool fromZero)
    {
        for (int seed = 0; seed < 3; seed++)
        {
            Problem problem = Problem.Generate(256, 6, decibels, seed);
            SolveResult result = L1Solver.Minimize(
                problem.On(kind),
                new() { Start = fromZero ? new double[256] : problem.Adjoint() }
            );
            Examples.AssertStrong(Examples.MatrixOf(problem), problem, result);
            Assert.InRange(result.Work.OperatorProducts, 1, fromZero ? 10_000 : 2000);
        }
    }

    [Fact]
    public void TheEngineFollowsFromWhatTheOperatorOffers()
    {
        static StepKind[] Engines(Problem problem)
        {
            var kinds = new List<StepKind>();
            Assert.Equal(
                SolveStatus.Converged,
                L1Solver.Minimize(problem, new() { OnIteration = step => kinds.Add(step.Step) }).Status
            );
            return [.. kinds.Distinct()];
        }

        Problem small = Problem.Generate(512, 12, 40, seed: 1);
        Assert.Equal([StepKind.PrimalDual, StepKind.DualNewton], Engines(small));
        Assert.Equal([StepKind.PrimalDual], Engines(Problem.Generate(16384, 400, 60, seed: 1, nu: 0.25)));
        Assert.Equal(
            [StepKind.QuasiNewton],
            Engines(Problem.Generate(16384, 400, 20, seed: 1, nu: 0.25, lambdaRatio: 0.1))
        );
        Assert.Equal(
            [StepKind.WorkingSet],
            Engines(new Problem(DenseOperator.CopyOf(small.Operator), small.Target, Loss.Squared, 1))
        );
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.5)]
    public void ALargeOperatorNeedsNoNormAndSurvivesAWrongOne(double? bound)
    {
        // Three times an orthonormal operator, at three times lambda, has the same minimum.
        Problem plain = Problem.Generate(8192, 100, 20, seed: 4, rows: 2048, nu: 0.25, lambdaRatio: 0.1);
        ILinearOperator tripled = plain.Operator.Scaled([.. Enumerable.Repeat(3.0, 8192)]);
        var unknown = new CallbackOperator(2048, 8192, tripled.Apply, tripled.ApplyAdjoint) { NormBound = bound };
        SolveResult result = L1Solver.Minimize(new Problem(unknown, plain.Target, Loss.Squared, 0.3));
        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(
            1,
            result.Objective
                / L1Solver.Minimize(new Problem(plain.Operator, plain.Target, Loss.Squared, 0.1)).Objective,
            1e-10
        );
    }

    [Fact]
    public void OrthonormalColumnsGiveTheSoftThreshold()
    {
        Problem square = Problem.Generate(60, 10, 20, seed: 5, rows: 60);
        double[] expected = [.. square.Adjoint().Select(u => Math.Sign(u) * Math.Max(0, Math.Abs(u) - 0.15))];
        foreach (string kind in (string[])["dct", "dense", "sparse", "callback"])
        {
            SolveResult result = L1Solver.Minimize(
                new Problem(Examples.As(kind, square.Operator), square.Target, Loss.Squared, 0.15),
                new() { Tolerance = 1e-11 }
            );
            Numbers.AssertClose(expected, result.Point.Span, 1e-10);
            Assert.Equal(expected.Count(entry => entry != 0), result.Nonzeros);
        }
    }

    [Fact]
    public void AUsersFunctionTakesFarLessWorkThanWithPgn2cm()
    {
        Problem problem = Problem.Generate(512, 12, 40, seed: 6, rows: 64, nu: 0.25, lambdaRatio: 0.1);
        var opaque = new SmoothFunction(
            512,
            problem.Objective.Value,
            problem.Objective.Gradient,
            problem.Objective.HessianVector
        );
        SolveResult fast = L1Solver.Minimize(opaque, problem.Lambda),
            slow = L1Solver.Minimize(opaque, problem.Lambda, new() { Method = Method.Pgn2cm });
        Examples.AssertStrong(Examples.MatrixOf(problem), problem, fast);
        Assert.True(
            2 * (fast.Work.Gradients + fast.Work.HessianVectors) < slow.Work.Gradients + slow.Work.HessianVectors
        );
    }

    [Fact]
    public void SolvesThatShareAnOperatorGiveTheSameBits()
    {
        Problem transform = Problem.Generate(32768, 800, 20, seed: 7, nu: 0.25, lambdaRatio: 0.1);
        var stored = new Problem(
            Matrices.Store(Matrix<double>.Build.Random(700, 600, 1), Layout.Dense, StorageOrder.ColumnMajor),
            Numbers.Random(700, 2),
            Loss.Huber(0.5),
            10
        );
        foreach (Problem problem in new[] { transform, stored })
        {
            double[] Solve() => L1Solver.Minimize(problem, new() { Threads = 2, MaxIterations = 3 }).Point.ToArray();
            double[] alone = Solve();
            Parallel.For(0, 3, _ => Assert.Equal(alone, Solve()));
        }
    }
}
