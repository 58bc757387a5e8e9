using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Solvers;

public class StoppingTests
{
    private static readonly Problem Hard = Problem.Generate(512, 12, 60, seed: 3);

    public static TheoryData<SolverOptions, string> BadOptions =>
        new()
        {
            {
                new() { Tolerance = 0 },
                "tolerance must be positive"
            },
            {
                new() { Tolerance = 2, Method = Method.Hpgncm },
                "tolerance must be between 0 and 1"
            },
            {
                new() { CurvatureTolerance = 1e-5, Method = Method.Pgn2cm },
                "square root of the tolerance"
            },
            {
                new() { MaxIterations = -1 },
                "iteration limit"
            },
            {
                new() { Threads = 0 },
                "number of threads"
            },
            {
                new() { Method = (Method)7 },
                "method"
            },
            {
                new() { Start = (double[])[1] },
                "expected 3 entries"
            },
            {
                new() { Start = (double[])[1, double.NaN, 1] },
                "entry 2"
            },
            {
                new() { PenaltyFactors = (double[])[1, 1, -1] },
                "not negative"
            },
            {
                new() { Paper = new() { Beta = 1 } },
                "Beta"
            },
            {
                new() { Paper = new() { ProximalDecrease = 1 } },
                "eta-bar"
            },
            {
                new()
                {
                    Paper = new() { Decrease = 1e-3 },
                    Method = Method.Pgn2cm,
                },
                "(1 - zeta) / 2"
            },
            {
                new() { Paper = new() { NewtonBacktrack = 1 } },
                "Newton backtrack"
            },
            {
                new() { Paper = new() { CurvatureBacktrack = 0 } },
                "curvature backtrack"
            },
            {
                new() { Paper = new() { Zeta = double.NaN } },
                "Zeta"
            },
            {
                new() { Paper = new() { Delta = 2 } },
                "Delta"
            },
            {
                new() { Paper = new() { TauHat = 0.5 } },
                "Tau-hat"
            },
            {
                new() { Paper = new() { OracleFailureProbability = 0 } },
                "failure probability"
            },
            {
                new() { Paper = new() { HessianNormBound = 0 } },
                "norm bound"
            },
        };

    [Theory]
    [MemberData(nameof(BadOptions), DisableDiscoveryEnumeration = true)]
    public void ABadOptionIsNamed(SolverOptions options, string message) =>
        Assert.Contains(
            message,
            Assert.Throws<ArgumentException>(() => L1Solver.Minimize(Examples.Toy, 1, options)).Message
        );

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void EachLimitStopsWithItsStatusAndNoCertificate(Method method)
    {
        using var cancellation = new CancellationTokenSource();
        var options = new SolverOptions { Method = method };
        SolveResult limited = L1Solver.Minimize(Hard, options with { MaxIterations = 1 }),
            late = L1Solver.Minimize(Hard, options with { TimeLimit = TimeSpan.Zero });
        SolveResult cancelled = L1Solver.Minimize(
            Hard,
            options with
            {
                CancellationToken = cancellation.Token,
                OnIteration = _ => cancellation.Cancel(),
            }
        );
        Assert.Equal(
            [(SolveStatus.IterationLimit, 1), (SolveStatus.TimeLimit, 0), (SolveStatus.Cancelled, 1)],
            new[] { limited, late, cancelled }.Select(r => (r.Status, r.Iterations))
        );
        Assert.All([limited, late, cancelled], result => Assert.Equal(CertificateKind.None, result.Certificate.Kind));
        Assert.True(cancelled.Objective < late.Objective);
        Assert.Equal(
            Hard.Objective.Value(cancelled.Point.Span) + Hard.Lambda * cancelled.Point.ToArray().Sum(Math.Abs),
            cancelled.Objective,
            1e-8
        );
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void AToleranceBelowRoundingStalls(Method method)
    {
        // On a support of one or two entries, the residual can round to exactly 0, and so meet any tolerance.
        Problem easy = Problem.Generate(128, 16, 20, seed: 1, rows: 96, nu: 1, lambdaRatio: 0.2);
        SolveResult result = L1Solver.Minimize(
            easy,
            new()
            {
                Method = method,
                Tolerance = 1e-60,
                CurvatureTolerance = 1e-3,
            }
        );
        Assert.Equal(SolveStatus.Stalled, result.Status);

        // PGN2CM's Newton steps are only as long as the root of the tolerance where they meet 0, so it stalls early.
        if (method != Method.Pgn2cm)
            Assert.InRange(result.Residuals.Subgradient, 0, 1e-11);
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void BrokenFunctionsNeverConverge(Method method)
    {
        SolveStatus Status(Func<double, (double, double, double)> f) =>
            L1Solver
                .Minimize(
                    Examples.Separable(2, (_, x) => f(x)),
                    0.1,
                    new() { Method = method, Start = (double[])[1, 2] }
                )
                .Status;
        Assert.Equal(SolveStatus.NonFinite, Status(x => (x * x, double.NaN, 2)));
        Assert.Equal(SolveStatus.NonFinite, Status(x => (double.NaN, -0.1, 2)));
        Assert.Equal(SolveStatus.NonFinite, Status(x => (Math.Pow(x - 3, 2), 2 * (x - 3), double.NaN)));
        Assert.Equal(SolveStatus.Stalled, Status(x => (x * x, -2 * x, 2)));

        // PGN2CM's shift bounds its steps, so it never runs far enough to tell.
        if (method != Method.Pgn2cm)
            Assert.Equal(SolveStatus.Unbounded, Status(x => (-Math.Pow(x, 4), -4 * x * x * x, -12 * x * x)));
    }

    [Fact]
    public void AStartThatCancelsInItsProductLeavesNoRoundingBehind()
    {
        Matrix<double> half = Matrix<double>.Build.Random(30, 1, 1),
            a = half.Append(half);
        var problem = new Problem(
            DenseOperator.FromRows(a.ToRowArrays()),
            (2 * half.Column(0)).ToArray(),
            Loss.Squared,
            0.5
        );
        Examples.AssertStrong(a, problem, L1Solver.Minimize(problem, new() { Start = (double[])[1e12, -1e12] }));
    }

    [Fact]
    public void ALongLineSearchHeedsCancellation()
    {
        using var cancellation = new CancellationTokenSource();
        int values = 0;
        SmoothFunction steep = Examples.Separable(1, (_, x) =>
        {
            if (++values == 100)
                cancellation.Cancel();
            return (1e6 * x * x, 2e6 * x, 2e6);
        });
        var options = new SolverOptions
        {
            Method = Method.Hpgncm,
            Start = (double[])[1],
            Paper = new() { Beta = 1.0001 },
            CancellationToken = cancellation.Token,
        };
        Assert.Equal(SolveStatus.Cancelled, L1Solver.Minimize(steep, 0.1, options).Status);
        Assert.InRange(values, 100, 300);
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void AStepOutsideTheDomainIsShortened(Method method)
    {
        SmoothFunction barrier = Examples.Separable(1, (_, x) =>
            (x > 0 ? 9 * x - Math.Log(x) : double.PositiveInfinity, 9 - 1 / x, 1 / (x * x))
        );
        Assert.Equal(
            0.1,
            L1Solver.Minimize(barrier, 1, new() { Method = method, Start = (double[])[5] }).Point.Span[0],
            1e-6
        );
    }

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void WorkIsCountedAsItIsDone(Method method)
    {
        int products = 0;
        ILinearOperator inner = Hard.Operator;
        var counted = new CallbackOperator(
            inner.Rows,
            inner.Columns,
            (x, y) =>
            {
                products++;
                inner.Apply(x, y);
            },
            (y, x) =>
            {
                products++;
                inner.ApplyAdjoint(y, x);
            }
        );
        HashSet<double> objectives = [];
        bool isCopied = false;
        void Watch(Iteration step)
        {
            objectives.Add(step.Objective);
            isCopied |= step.Step == StepKind.WorkingSet;
            if (!isCopied)
                Assert.Equal(products, step.Work.OperatorProducts);
        }

        SolveResult result = L1Solver.Minimize(
            new Problem(counted, Hard.Target, Hard.Loss, Hard.Lambda),
            new()
            {
                Method = method,
                Start = Hard.Adjoint(),
                MaxIterations = 300,
                OnIteration = Watch,
            }
        );

        // Products with a copy's columns count too, though the operator no longer sees them.
        Assert.Equal(method == Method.Auto, isCopied);
        Assert.InRange(result.Work.OperatorProducts - products, 0, isCopied ? 20 : 0);

        // A step that only reports a search in progress stays where it is, and so needs no gradient.
        Assert.InRange(result.Work.Gradients, objectives.Count, objectives.Count + 3);
    }
}
