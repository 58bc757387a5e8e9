using L1Native.Bench.Paper;

namespace L1Native.Bench.Tests;

public class PaperTests
{
    private static readonly SolverOptions Options = new() { MaxIterations = 1_000_000, Threads = 1 };
    private static readonly Problem Mild = Problem.Generate(256, 12, 20, seed: 1, nu: 0.25, lambdaRatio: 0.1);

    // csharpier-ignore
    private static readonly int[] ReferenceRows =
    [
        8, 10, 20, 21, 27, 29, 32, 50, 57, 59, 65, 83, 84, 86, 88, 89,
        96, 97, 110, 130, 141, 164, 175, 193, 205, 207, 229, 235, 240, 247, 248, 249,
    ];

    // csharpier-ignore
    private static readonly double[] ReferenceTarget =
    [
        0.6416861312, -1.774419156, -0.03446820415, -2.060792155, 0.0006572054384, 1.128474581,
        -0.1259295006, 1.096346762, 0.04083770641, 1.000879336, 0.3795836579, 1.162530294,
        2.229460185, 0.8913677555, -0.8526409515, 0.8874092833, 1.071540982, 0.6158693209,
        0.2190791989, -1.671146971, 0.118672193, -1.236285545, -1.052046746, 1.204891459,
        1.163747316, 0.6421285695, 0.1858370676, 0.7966773862, 1.32511075, 2.069325919,
        0.4361211673, 0.9857249314,
    ];

    public static TheoryData<string> Baselines => ["FBS", "FISTA", "L-BFGS", "ProxNewton"];

    [Theory]
    [MemberData(nameof(Baselines))]
    public void BaselinesReachTheCertifiedMinimum(string method) =>
        AssertReaches(L1Solver.Minimize(Mild, new() { Tolerance = 1e-10 }).Objective, method, Mild);

    // Plain forward-backward splitting needs millions of steps at the paper's nu.
    [Theory]
    [InlineData("FISTA")]
    [InlineData("L-BFGS")]
    [InlineData("ProxNewton")]
    public void FasterBaselinesReachTheReferenceObjective(string method)
    {
        // A generated problem of the paper's smallest size. A separate NumPy solver found its objective, to a residual
        // of 1e-12.
        const double Lambda = 0.08086410695;
        const double Objective = 3.32426435937;
        var problem = new Problem(new PartialDct(256, ReferenceRows), ReferenceTarget, Loss.StudentT(0.001), Lambda);
        AssertReaches(Objective, method, problem);
    }

    [Theory]
    [MemberData(nameof(Baselines))]
    public void BaselinesSoftThresholdUnderAnOrthogonalOperator(string method)
    {
        var dct = new PartialDct(4, [0, 1, 2, 3]);
        double[] target = new double[4];
        dct.Apply([3, -0.5, 0.25, -2], target);
        Finish finish = Trial.Solve(method, new(dct, target, Loss.Squared, 1), Options);
        Assert.Equal([2, 0, 0, -1], finish.Point.ToArray(), (a, b) => Math.Abs(a - b) < 1e-5);
    }

    [Theory]
    [MemberData(nameof(Baselines))]
    public void BaselinesAdmitStoppingShort(string method) =>
        Assert.False(
            Trial.Solve(method, Problem.Generate(256, 12, 40, seed: 1), Options with { MaxIterations = 2 }).Converged
        );

    [Fact]
    public void CurvatureSavesIterations()
    {
        static long Steps(string method) => Trial.Solve(method, Mild, Options).Iterations;
        Assert.InRange(Steps("L-BFGS"), Steps("ProxNewton"), Steps("FBS") / 3);
    }

    [Fact]
    public void TheHalvedHessianHalvesOnlyTheCurvature()
    {
        var halved = new HalfHessian(new Toy());
        Assert.Equal(new Toy().Value([2, -2, 0]), halved.Value([2, -2, 0]));
        Assert.Equal(new(-2, -2), SmallestEigenvalues.At(halved, [2, -2, 0]));
    }

    [Fact]
    public void ALogResumesAtTheNextSeed()
    {
        DirectoryInfo folder = Directory.CreateTempSubdirectory("l1native-");
        var cell = new Cell(20, 256, 4);
        TrialLog Open() => new(folder.FullName, Experiment.Both[0], cell, Experiment.Auto);

        for (int run = 0; run < 3; run++)
            Assert.True(Open().TryAdd(done => done.Count < 2));

        double ObjectiveOf(int seed) => L1Solver.Minimize(cell.Generate(seed)).Objective;
        Assert.Equal([ObjectiveOf(1), ObjectiveOf(2)], Open().Read().Select(trial => trial.Objective), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
        folder.Delete(recursive: true);
    }

    [Fact]
    public void TheToyHasThePapersSaddle()
    {
        double[] gradient = new double[3];
        new Toy().Gradient([2, -2, 0], gradient);
        Assert.Equal(-1e-6 / Math.Sqrt(3), gradient[0] + Toy.Lambda, 1e-15);
        Assert.Equal(new(-4, -4), SmallestEigenvalues.At(new Toy(), [2, -2, 0]));
    }

    [Fact]
    public void SmallEntriesScaleTheHessian()
    {
        // The third term's second derivative is 12 x^2 - 12 x + 2.
        (double plain, double scaled) = SmallestEigenvalues.At(new Toy(), [1, -1, 1e-4]);
        Assert.Equal(1.99880012, plain, 1e-12);
        Assert.Equal(1.99880012e-8, scaled, 1e-14);
    }

    [Theory]
    [InlineData("20", true)]
    [InlineData("20,256,12", true)]
    [InlineData("20,25", false)]
    [InlineData("40", false)]
    public void ACellMatchesOnlyWholeNumbers(string prefix, bool matches) =>
        Assert.Equal(matches, new Cell(20, 256, 12).Matches(prefix));

    [Fact]
    public void ThePaperGivesIterationsForEveryRowButAutos()
    {
        var published = new PublishedMeans();
        Metric iterations = Metric.All.Single(metric => metric.Key == "iterations");
        Assert.Equal(485_201, published.Find(new(20, 256, 12), "HPGNCM", iterations));
        foreach (Experiment experiment in Experiment.Both)
        {
            foreach (Cell cell in experiment.Cells(Effort.Full))
            {
                Assert.All(experiment.Methods, method => Assert.NotNull(published.Find(cell, method, iterations)));
                Assert.Null(published.Find(cell, Experiment.Auto, iterations));
            }
        }
    }

    private static void AssertReaches(double reference, string method, Problem problem)
    {
        var trial = Trial.Run(method, problem, Options);
        Assert.True(trial.Finish.Converged);
        Assert.InRange(trial.Residuals.Weak, 0, Baseline.Tolerance);
        Assert.Equal(reference, trial.Objective, 1e-6 * reference);
    }
}
