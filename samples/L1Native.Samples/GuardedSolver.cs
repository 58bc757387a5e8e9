using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>Guards the work that a problem of your own takes, as a test in CI would.</summary>
internal static class GuardedSolver
{
    public static void Run()
    {
        Problem problem = Problem.Generate(columns: 1024, nonzeros: 25, decibels: 20, seed: 1, nu: 1, lambdaRatio: 0.1);
        string path = Path.GetTempFileName();
        var repeatable = new SolverOptions { Threads = 1, Backend = Backend.Managed };
        Measure(problem, repeatable).Save(new OutputFile(path));

        Check.That(!HasRegressed(Measure(problem, repeatable), path), "the same solve passes");
        SolverOptions slower = repeatable with { Method = Method.Hpgncm };
        Check.That(HasRegressed(Measure(problem, slower), path), "a slower method is caught");
        File.Delete(path);
    }

    private static PerformanceBaseline Measure(Problem problem, SolverOptions options)
    {
        var now = new PerformanceBaseline();
        now.Add("spikes", L1Solver.Minimize(problem, options));
        return now;
    }

    private static bool HasRegressed(PerformanceBaseline now, string path) =>
        now.Against(PerformanceBaseline.Load(path)).Any(change => change.IsRegression);
}
