using L1Native;
using L1Native.IO;

namespace Samples;

/// <summary>The README's example, and one of the paper's problems.</summary>
internal static class QuickStart
{
    public static void Run()
    {
        FitRealData();
        SolveOneOfThePapersProblems();
    }

    private static void FitRealData()
    {
        // A robust regression, with lambda chosen by cross-validation.
        using DataSet data = DataReader.Read("samples/diabetes.csv");
        FitResult fit = data.Fit(new() { Loss = Loss.StudentT() });
        double prediction = fit.Model.Predict([59, 2, 32.1, 101, 157, 93.2, 38, 4, 4.86, 87]);

        Check.That(
            fit.Status == SolveStatus.Converged && prediction is > 180 and < 230,
            $"the first patient's prediction, {prediction:F0}, is near 206, that of least squares"
        );
    }

    private static void SolveOneOfThePapersProblems()
    {
        // A sparse signal, recovered from 128 rows of its DCT.
        Problem problem = Problem.Generate(columns: 1024, nonzeros: 25, decibels: 20, seed: 1);
        SolveResult result = L1Solver.Minimize(problem, new() { Method = Method.Pgn2cm });

        Check.That(
            result.Certificate.Kind == CertificateKind.Weak,
            $"PGN2CM certifies a local minimum after {result.Iterations} iterations"
        );
    }
}
