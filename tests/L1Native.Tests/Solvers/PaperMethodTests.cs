using L1Native.Kernels;
using L1Native.Tests.Kernels;
using L1Native.Tests.Objectives;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Solvers;

public class PaperMethodTests
{
    private static readonly Problem Small = Problem.Generate(64, 3, 20, seed: 1, rows: 16, nu: 0.25, lambdaRatio: 0.1);

    public static TheoryData<string> Operators => ["dct", "dense", "sparse"];

    [Theory]
    [MemberData(nameof(Operators))]
    public void BothReachTheMinimumOnEachOperator(string kind)
    {
        SolveResult best = L1Solver.Minimize(Small);
        Examples.AssertStrong(Examples.MatrixOf(Small), Small, best);
        SolveResult hybrid = L1Solver.Minimize(
            Small.On(kind),
            new() { Method = Method.Hpgncm, Start = Small.Adjoint() }
        );
        SolveResult newton = L1Solver.Minimize(
            Small.On(kind),
            new() { Method = Method.Pgn2cm, Start = Small.Adjoint() }
        );
        Assert.Equal(
            (CertificateKind.StrongStar, CertificateKind.Weak),
            (hybrid.Certificate.Kind, newton.Certificate.Kind)
        );
        Assert.Equal(1, hybrid.Objective / best.Objective, 1e-8);
        Assert.Equal(1, newton.Objective / best.Objective, 1e-4);
        Assert.True(
            hybrid.Residuals.Proximal <= 1e-6
                && newton.Residuals.Weak <= 1e-6
                && newton.Residuals.Weak <= newton.Residuals.Subgradient
        );
        Assert.True(newton.Iterations < hybrid.Iterations && newton.Work.HessianVectors > 0);
    }

    [Fact]
    public void HpgncmTakesThePapersIterates()
    {
        (Matrix<double> a, double[] b) = (Examples.MatrixOf(Small), Small.Target.ToArray());
        double Objective(Vector<double> at) =>
            (a * at).Select((z, i) => Formulas.Value(Small.Loss, z, b[i])).Sum() + Small.Lambda * at.L1Norm();
        Vector<double> x = Vector<double>.Build.Dense(Small.Adjoint());
        void Compare(Iteration step)
        {
            Vector<double> gradient = a.TransposeThisAndMultiply(
                (a * x).MapIndexed((i, z) => Formulas.Slope(Small.Loss, z, b[i]))
            );
            for (double t = 1; ; t *= 3)
            {
                Vector<double> next = (x - gradient / t).Map(u =>
                    Math.Sign(u) * Math.Max(0, Math.Abs(u) - Small.Lambda / t)
                );
                if (!(Objective(next) < Objective(x) - 0.475 * t * (next - x).DotProduct(next - x)))
                    continue;
                Numbers.AssertClose((x = next).ToArray(), step.Point.Span, 1e-10);
                return;
            }
        }

        Assert.Equal(
            40,
            L1Solver
                .Minimize(
                    Small,
                    new()
                    {
                        Method = Method.Hpgncm,
                        MaxIterations = 40,
                        OnIteration = Compare,
                    }
                )
                .Iterations
        );
    }

    [Theory]
    [InlineData(null, 8.0)]
    [InlineData(1.0, 1.0)]
    [InlineData(3.0, 3.0)]
    public void Pgn2cmShiftsNewtonsEquationByTheChosenRule(double? tauHat, double shiftOverTwoEpsilon)
    {
        // On x^2 from 3.5 with lambda 1, the gradient is 8.
        SmoothFunction parabola = Examples.Separable(1, (_, x) => (x * x, 2 * x, 2));
        var options = new SolverOptions
        {
            Method = Method.Pgn2cm,
            Start = (double[])[3.5],
            MaxIterations = 1,
            Paper = new() { TauHat = tauHat },
        };
        Assert.Equal(
            3.5 - 8 / (2 + 2e-3 * shiftOverTwoEpsilon),
            L1Solver.Minimize(parabola, 1, options).Point.Span[0],
            1e-12
        );
    }

    [Fact]
    public void Pgn2cmFollowsCappedCgsNegativeCurvature()
    {
        // At 0.5, cos has curvature -cos(0.5), which is also the step's length.
        SmoothFunction wave = Examples.Separable(1, (_, x) => (Math.Cos(x), -Math.Sin(x), -Math.Cos(x)));
        StepKind? kind = null;
        SolveResult result = L1Solver.Minimize(
            wave,
            0.01,
            new()
            {
                Method = Method.Pgn2cm,
                Start = (double[])[0.5],
                MaxIterations = 1,
                OnIteration = step => kind = step.Step,
            }
        );
        Assert.Equal(StepKind.NewtonCgCurvature, kind);
        Assert.Equal(0.5 + Math.Cos(0.5), result.Point.Span[0], 1e-12);
    }

    [Fact]
    public void TheThreeResidualsFollowTheirDefinitions()
    {
        // The gradient is (3, -0.5, 1.2) everywhere. Only the first entry is beyond sqrt(0.01), and the weak slack is
        // 0.01^(3/4).
        SmoothFunction plane = Examples.Separable(3, (j, x) => j == 0 ? (3 * x, 3, 0)
            : j == 1 ? (-0.5 * x, -0.5, 0)
            : (1.2 * x, 1.2, 0));
        Residuals residuals = L1Solver
            .Minimize(
                plane,
                1,
                new()
                {
                    Start = (double[])[2, 0.05, 0],
                    Tolerance = 0.01,
                    MaxIterations = 0,
                }
            )
            .Residuals;
        Assert.Equal(Math.Sqrt(16 + 0.25 + 0.04), residuals.Subgradient, 1e-12);
        Assert.Equal(Math.Sqrt(4 + 0.0025 + 0.04), residuals.Proximal, 1e-12);
        Assert.Equal(double.Hypot(4, 0.2 - Math.Pow(0.01, 0.75)), residuals.Weak, 1e-12);
    }

    [Theory]
    [MemberData(nameof(Operators))]
    public void WarmIterationsAllocateNothing(string kind)
    {
        Problem problem = Problem.Generate(256, 6, 40, seed: 2).On(kind);
        foreach (Method method in new[] { Method.Hpgncm, Method.Pgn2cm })
        {
            (long atStart, long allocated, var kinds) = (0, -1, new bool[16]);
            void Measure(Iteration step)
            {
                if (step.Number == 200)
                    atStart = GC.GetAllocatedBytesForCurrentThread();
                if (step.Number >= 200)
                    (kinds[(int)step.Step], allocated) = (true, GC.GetAllocatedBytesForCurrentThread() - atStart);
            }

            var options = new SolverOptions
            {
                Method = method,
                Start = problem.Adjoint(),
                MaxIterations = 1500,
                Threads = 1,
                OnIteration = Measure,
            };
            L1Solver.Minimize(problem, options);
            L1Solver.Minimize(problem, options);
            Assert.Equal(
                (0, true, method == Method.Pgn2cm),
                (allocated, kinds[(int)StepKind.ProximalGradient], kinds[(int)StepKind.NewtonCg])
            );
        }
    }

    [Theory]
    [MemberData(nameof(Operators))]
    public void WarmKrylovMethodsAllocateNothing(string kind)
    {
        Problem problem = Small.On(kind);
        var part = new CompositeObjective(problem.Operator, problem.Objective.Losses, new());
        part.MoveTo(Small.Adjoint());
        var hessian = new SupportHessian(new SolveState(part, new(), new Deadline(new(), default)));
        hessian.SelectSupport(0);
        (var oracle, var random, double[] g, double[] d) = (
            new LanczosOracle(),
            new SeededRandom(0),
            Numbers.Random(hessian.Size, 1),
            new double[hessian.Size]
        );
        Numbers.AssertWarmCallsAllocateNothing(() => CappedCg.Solve(hessian, g, 2e-3, 1e-3, 0.5, 0, d));
        Numbers.AssertWarmCallsAllocateNothing(() => oracle.Search(hessian, 1e-3, 0.01, null, random, d));
        Assert.True(part.Work.HessianVectors > 10);
    }
}
