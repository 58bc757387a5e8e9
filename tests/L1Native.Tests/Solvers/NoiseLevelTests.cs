using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;
using MathNet.Numerics.LinearAlgebra;

namespace L1Native.Tests.Solvers;

public class NoiseLevelTests
{
    private static readonly DctOperator Orthonormal = new(1, 4);

    /// <summary>Its coefficients are 4, -3, 1 and 0.</summary>
    private static readonly double[] Target = Matrices.Apply(Orthonormal, [4, -3, 1, 0]);

    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 60)];

    [Theory]
    [MemberData(nameof(Examples.Methods), MemberType = typeof(Examples))]
    public void OrthonormalColumnsGiveTheClosedForm(Method method)
    {
        // At lambda 2 the residual's coefficients are 2, -2, 1 and 0.
        SolveResult result = L1Solver.Minimize(
            new(Orthonormal, Target, Loss.Squared, 77),
            new() { Noise = 3, Method = method }
        );
        Assert.Equal((SolveStatus.Converged, 0), (result.Status, result.Warnings.Count));
        Assert.Equal(2, result.Lambda, 1e-4);
        Numbers.AssertClose([2, -1, 0, 0], result.Point.Span, 1e-4);
    }

    /// <summary>
    /// Tall and wide, in any units, with free entries or groups, and from near least squares to near 0.
    /// </summary>
    [Theory]
    [MemberData(nameof(Seeds))]
    public void TheLevelOfAKnownLambdaIsMet(int seed)
    {
        var random = new Random(seed);
        (int m, int n) = (random.Next(10, 60), random.Next(6, 80));
        Matrix<double> matrix = Matrix<double>.Build.Random(m, n, seed) * Math.Pow(10, random.Next(-6, 6));
        Vector<double> b = Vector<double>.Build.Random(m, seed + 1) * Math.Pow(10, random.Next(-6, 6));
        ILinearOperator a = Examples.As(
            seed % 2 == 0 ? "stored" : "callback",
            DenseOperator.FromRows(matrix.ToRowArrays())
        );
        double lambda = (b * matrix).InfinityNorm() * 0.3 * Math.Pow(10, -3 * random.NextDouble());
        var problem = new Problem(a, b.ToArray(), Loss.Squared, lambda);
        SolverOptions options = (seed % 5) switch
        {
            0 => new() { PenaltyFactors = Enumerable.Range(0, n).Select(j => j < 2 ? 0.0 : 1).ToArray() },
            1 => new() { Groups = Enumerable.Range(0, n).Select(j => j / 2).ToArray() },
            _ => new(),
        };
        double Norm(SolveResult answer) => (b - matrix * Vector<double>.Build.Dense(answer.Point.ToArray())).L2Norm();

        double noise = Norm(L1Solver.Minimize(problem, options));
        SolveResult found = L1Solver.Minimize(problem, options with { Noise = noise });
        Assert.Equal(SolveStatus.Converged, found.Status);
        Assert.Equal(noise, Norm(found), 1.001e-5 * noise);
        Assert.Equal(
            L1Solver.Minimize(problem.Objective, found.Lambda, options).Objective,
            found.Objective,
            1e-6 * found.Objective
        );
    }

    [Theory]
    [InlineData(Method.Auto, 1e-2, null, 1e-5)]
    [InlineData(Method.Auto, null, 0.2, 1e-3)]
    [InlineData(Method.Pgn2cm, 1e-2, null, 1e-5)]
    [InlineData(Method.Hpgncm, 1e-2, null, 1e-5)]
    public void LooseSolvesStillMeetTheLevelAndCountAsOne(Method method, double? tolerance, double? gap, double miss)
    {
        ILinearOperator a = new DctOperator(1, 64).Beside(new WaveletOperator(1, 64, WaveletFamily.Db2, levels: 2));
        var problem = new Problem(a, Numbers.Random(64, seed: 1), Loss.Squared, 1);
        List<long> numbers = [];
        var options = new SolverOptions
        {
            Noise = 0.5,
            Method = method,
            Tolerance = tolerance,
            GapTolerance = gap,
        };
        SolveResult result = L1Solver.Minimize(
            problem,
            options with
            {
                OnIteration = step => numbers.Add(step.Number),
            }
        );

        Assert.Equal(SolveStatus.Converged, result.Status);
        Assert.Equal(1, Math.Sqrt(2 * problem.Objective.Value(result.Point.Span)) / 0.5, 1.001 * miss);
        Assert.Equal(Enumerable.Range(1, (int)result.Iterations).Select(number => (long)number), numbers);
        Assert.Equal(7, L1Solver.Minimize(problem, options with { MaxIterations = 7 }).Iterations);
    }

    [Fact]
    public void NoiseAboveTheTargetGivesZeroAndSaysSo()
    {
        SolveResult result = L1Solver.Minimize(new(Orthonormal, Target, Loss.Squared, 1), new() { Noise = 6 });
        Assert.Equal((SolveStatus.Converged, 0), (result.Status, result.Nonzeros));
        Assert.Equal(4, result.Lambda, 1e-12);
        Assert.Contains("is 5.09902, not 6", Assert.Single(result.Warnings));
    }

    [Theory]
    [InlineData("stored")]
    [InlineData("callback")]
    public void NoiseUnderLeastSquaresIsNotCalledConverged(string kind)
    {
        ILinearOperator mean = Examples.As(
            kind,
            DenseOperator.FromArray(
                new double[,]
                {
                    { 1 },
                    { 1 },
                }
            )
        );
        SolveResult result = L1Solver.Minimize(new(mean, (double[])[1.0, 3], Loss.Squared, 1), new() { Noise = 1 });
        Assert.Equal((SolveStatus.Stalled, CertificateKind.None), (result.Status, result.Certificate.Kind));
        Assert.Equal(2, result.Point.Span[0], 1e-6);
        Assert.Contains("is 1.41421, not 1", Assert.Single(result.Warnings));
    }

    [Fact]
    public void ALimitEndsTheSearch()
    {
        var options = new SolverOptions { Noise = 3, MaxIterations = 0 };
        SolveResult result = L1Solver.Minimize(new(Orthonormal, Target, Loss.Squared, 1), options);
        Assert.Equal(SolveStatus.IterationLimit, result.Status);
        Assert.Contains("stopped short", Assert.Single(result.Warnings));
    }

    [Fact]
    public void WhatCannotTakeANoiseLevelRefusesIt()
    {
        static void AssertRefused(string cause, Func<object> call) =>
            Assert.Contains(cause, Assert.Throws<ArgumentException>(call).Message);

        var squared = new Problem(Orthonormal, Target, Loss.Squared, 1);
        AssertRefused("positive", () => L1Solver.Minimize(squared, new() { Noise = 0 }));
        AssertRefused("no start", () => L1Solver.Minimize(squared, new() { Noise = 1, Start = Target }));
        AssertRefused("squared loss", () =>
            L1Solver.Minimize(new(Orthonormal, Target, Loss.Huber(1), 1), new() { Noise = 1 })
        );
        AssertRefused("squared loss", () => L1Solver.Minimize(Examples.Toy, 1, new() { Noise = 1 }));
        AssertRefused("is for L1Solver", () => Lasso.Fit(Orthonormal, Target, new() { Noise = 1 }));
    }
}
