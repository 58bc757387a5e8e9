using L1Native;

namespace Samples;

/// <summary>
/// A nonconvex function that is symmetric in a and b. From a start with a = b, gradient steps keep a = b and end on a saddle.
/// Only negative curvature leads off that line.
/// </summary>
internal static class SaddleEscape
{
    public static void Run()
    {
        // f(a, b) = (a b - 1)^2 / 2 - 3 (a + b) + (a^2 + b^2) / 4
        var f = new SmoothFunction(
            dimension: 2,
            value: x => Math.Pow(x[0] * x[1] - 1, 2) / 2 - 3 * (x[0] + x[1]) + (x[0] * x[0] + x[1] * x[1]) / 4,
            gradient: (x, result) =>
            {
                for (int i = 0; i < 2; i++)
                    result[i] = (x[0] * x[1] - 1) * x[1 - i] - 3 + x[i] / 2;
            },
            hessianVector: (x, v, result) =>
            {
                for (int i = 0; i < 2; i++)
                    result[i] = (x[1 - i] * x[1 - i] + 0.5) * v[i] + (2 * x[0] * x[1] - 1) * v[1 - i];
            }
        );
        bool derivativesAgree = DerivativeCheck.Run(f, [0.3, 2]).Passed;

        var options = new SolverOptions { Start = new double[] { 1, 1 } };
        SolveResult saddle = L1Solver.Minimize(f, lambda: 1, options with { FirstPhaseOnly = true }); // (1.39, 1.39)
        SolveResult minimum = L1Solver.Minimize(f, lambda: 1, options); // (3.58, 0.42), or its mirror image

        // Off the line a = b, the stationary points have a b = 3 / 2 and a + b = 4.
        double[] expected = [2 - Math.Sqrt(2.5), 2 + Math.Sqrt(2.5)],
            found = [.. minimum.Point.ToArray().Order()];
        Check.That(derivativesAgree, "the derivatives match finite differences");
        Check.That(
            saddle.Point.Span[0] == saddle.Point.Span[1],
            $"the first phase alone stops at a = b = {saddle.Point.Span[0]:F2}, with objective {saddle.Objective:F3}"
        );
        Check.That(
            Check.Distance(found, expected) < 1e-5,
            $"the second phase reaches {found[1]:F2} and {found[0]:F2}, with objective {minimum.Objective:F3}"
        );
        Check.That(
            minimum.Certificate is { Kind: CertificateKind.Strong, SmallestEigenvalue: > 0 },
            "that point is certified a local minimum"
        );
    }
}
