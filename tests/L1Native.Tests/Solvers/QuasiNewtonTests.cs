using L1Native.Tests.Kernels;
using L1Native.Tests.Operators;

namespace L1Native.Tests.Solvers;

public class QuasiNewtonTests
{
    private const int Side = 64;

    public static IEnumerable<object[]> Scenes =>
        from scene in "pixels blur frequencies".Split()
        from seed in Enumerable.Range(0, 3)
        select new object[] { scene, seed };

    [Theory]
    [MemberData(nameof(Scenes))]
    public void AnOperatorOrAFunctionTakesLessWorkThanRestartedFista(string scene, int seed)
    {
        Problem problem = Picture(scene, seed);
        List<Iteration> steps = [];
        SolveResult result = L1Solver.Minimize(problem, new() { OnIteration = steps.Add });
        Assert.InRange(result.DualityGap!.Value, 0, 1e-6 * result.Objective);

        double goal = result.Objective * (1 + 1e-6);
        int fista = FistaSteps(problem, goal);
        Assert.InRange(steps.First(step => step.Objective <= goal).Work.OperatorProducts, 1, 2 * fista + 1);

        steps.Clear();
        var function = new SmoothFunction(Side * Side, problem.Objective.Value, problem.Objective.Gradient);
        L1Solver.Minimize(function, problem.Lambda, new() { Start = problem.Adjoint(), OnIteration = steps.Add });
        Assert.InRange(steps.First(step => step.Objective <= goal).Work.Gradients, 1, fista);
    }

    [Theory]
    [InlineData(false, 2)]
    [InlineData(true, 70)]
    public void CallbacksAndLimitsSeeTheWorkAsItGoes(bool isStiff, int productsPerStep)
    {
        Problem problem = isStiff ? Problem.Generate(16384, 400, 60, seed: 1, nu: 0.25) : Picture("blur", seed: 0);
        List<Iteration> steps = [];
        SolveResult limited = L1Solver.Minimize(problem, new() { OnIteration = steps.Add, MaxIterations = 30 });

        Assert.Equal((SolveStatus.IterationLimit, 30), (limited.Status, steps.Count));
        Assert.All(steps.Zip(steps.Skip(1)), pair =>
            Assert.InRange(pair.Second.Work.OperatorProducts - pair.First.Work.OperatorProducts, 1, productsPerStep)
        );
        Assert.True(limited.Objective < 0.9 * steps[0].Objective);
        double recomputed =
            problem.Objective.Value(limited.Point.Span) + problem.Lambda * limited.Point.ToArray().Sum(Math.Abs);
        Assert.Equal(recomputed, limited.Objective, 1e-9 * recomputed);
    }

    [Fact]
    public void ASearchThatIsCutShortReportsTheGapAtItsOwnPoint()
    {
        Problem paper = Problem.Generate(16384, 400, 60, seed: 1);
        var problem = new Problem(paper.Operator, paper.Target, Loss.Squared, lambda: 0.01);
        SolveResult limited = L1Solver.Minimize(problem, new() { MaxIterations = 3 });
        SolveResult there = L1Solver.Minimize(problem, new() { MaxIterations = 0, Start = limited.Point });
        Assert.Equal(there.DualityGap!.Value, limited.DualityGap!.Value, 1e-6 * there.DualityGap.Value);
    }

    [Theory]
    [InlineData("poisson")]
    [InlineData("gamma")]
    public void LargeAmountsUnderALogLinkAreNotTakenForPredictions(string name)
    {
        // Each prediction is its target's logarithm, but for a penalty that is too weak to matter.
        double[] amounts = [800, 900, 700, 1000];
        var dct = new DctOperator(1, 4);
        Loss loss = Loss.BuiltIn.Single(known => known.Name == name);
        SolveResult result = L1Solver.Minimize(new Problem(dct, amounts, loss, lambda: 1e-5));

        Assert.Equal(SolveStatus.Converged, result.Status);
        Numbers.AssertClose(Array.ConvertAll(amounts, Math.Log), Matrices.Apply(dct, result.Point.ToArray()), 1e-4);
    }

    [Fact]
    public void BoundsHoldOnAnOperatorInParts()
    {
        var blur = new ConvolutionOperator(12, 12, [(double[])[0.25, 0.5, 0.25]]);
        var problem = new Problem(blur, Numbers.Random(144, seed: 1), Loss.Squared, lambda: 0.01);
        var options = new SolverOptions { LowerBounds = (double[])[0.0], UpperBounds = (double[])[0.6] };
        SolveResult result = L1Solver.Minimize(problem, options);

        Assert.Equal(
            L1Solver.Minimize(problem.On("dense"), options).Objective,
            result.Objective,
            1e-6 * result.Objective
        );
        Assert.Equal((0, 0.6), (result.Point.ToArray().Min(), result.Point.ToArray().Max()));
    }

    /// <summary>A few boxes and a ramp, with a little noise, seen through an operator whose norm is 1.</summary>
    private static Problem Picture(string scene, int seed)
    {
        const int Pixels = Side * Side;
        double[] picture =
        [
            .. Enumerable.Range(0, Pixels).Select(k => k % Side / 90.0 + (k % Side / 11 + k / Side / 19) % 3 / 4.0),
        ];
        var dct = new DctOperator(Side, Side);
        var haar = new WaveletOperator(Side, Side, WaveletFamily.Haar, levels: 3);
        double[] line = [0.25, 0.5, 0.25];
        var blur = new ConvolutionOperator(Side, Side, [.. line.Select(u => Array.ConvertAll(line, v => u * v))]);
        (ILinearOperator camera, ILinearOperator basis) = scene switch
        {
            "pixels" => (new SelectionOperator(Pixels, Numbers.Subset(Pixels, Pixels / 2, seed)), dct),
            "blur" => (blur, haar),
            _ => ((ILinearOperator, ILinearOperator))
                (new SelectionOperator(Pixels, Numbers.Subset(Pixels, Pixels / 4, seed)).Times(dct), haar),
        };
        double[] target =
        [
            .. Matrices.Apply(camera, picture).Zip(Numbers.Random(camera.Rows, seed), (u, e) => u + 0.02 * e),
        ];
        return new(camera.Times(basis.Adjoint()), target, Loss.Squared, lambda: 0.01);
    }

    private static int FistaSteps(Problem problem, double goal)
    {
        double[] x = problem.Adjoint();
        double[] ahead = x;
        double[] gradient = new double[x.Length];
        for (int steps = 1, age = 1; ; steps++)
        {
            problem.Objective.Gradient(ahead, gradient);
            double[] next =
            [
                .. ahead.Zip(gradient, (u, g) => Math.Sign(u - g) * Math.Max(0, Math.Abs(u - g) - problem.Lambda)),
            ];
            if (problem.Objective.Value(next) + problem.Lambda * next.Sum(Math.Abs) <= goal)
                return steps;

            age = next.Select((u, j) => (ahead[j] - u) * (u - x[j])).Sum() > 0 ? 1 : age + 1;
            ahead = [.. next.Zip(x, (u, old) => u + (age - 1.0) / (age + 2) * (u - old))];
            x = next;
        }
    }
}
