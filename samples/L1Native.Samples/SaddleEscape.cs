using L1Native;

namespace Samples;

/// <summary>
/// A nonconvex function that is symmetric in a and b. From a start with a = b, gradient steps keep a = b and end on a
/// saddle. Only negative curvature leads off that line.
/// </summary>
internal static class SaddleEscape
{
    public static void Run()
    {
        var f = new SmoothFunction(dimension: 2, Value, Gradient, HessianTimesVector);
        bool derivativesAgree = DerivativeCheck.Run(f, [0.3, 2]).Passed;

        var options = new SolverOptions { Start = new double[] { 1, 1 } };
        SolveResult saddle = L1Solver.Minimize(f, lambda: 1, options with { FirstPhaseOnly = true }); // (1.39, 1.39)
        SolveResult minimum = L1Solver.Minimize(f, lambda: 1, options); // (3.58, 0.42), or its mirror image

        Check.That(derivativesAgree, "the derivatives match finite differences");
        Check.That(
            saddle.Point.Span[0] == saddle.Point.Span[1],
            $"the first phase alone stops at a = b = {saddle.Point.Span[0]:F2}, with objective {saddle.Objective:F3}"
        );
        CheckMinimum(minimum);
    }

    private static double Value(ReadOnlySpan<double> x)
    {
        double a = x[0];
        double b = x[1];
        return (a * b - 1) * (a * b - 1) / 2 - 3 * (a + b) + (a * a + b * b) / 4;
    }

    private static void Gradient(ReadOnlySpan<double> x, Span<double> result)
    {
        double a = x[0];
        double b = x[1];
        result[0] = (a * b - 1) * b - 3 + a / 2;
        result[1] = (a * b - 1) * a - 3 + b / 2;
    }

    private static void HessianTimesVector(ReadOnlySpan<double> x, ReadOnlySpan<double> v, Span<double> result)
    {
        double a = x[0];
        double b = x[1];
        double offDiagonal = 2 * a * b - 1;
        result[0] = (b * b + 0.5) * v[0] + offDiagonal * v[1];
        result[1] = (a * a + 0.5) * v[1] + offDiagonal * v[0];
    }

    private static void CheckMinimum(SolveResult minimum)
    {
        // Off the line a = b, the stationary points have a b = 3 / 2 and a + b = 4.
        double[] expected = [2 - Math.Sqrt(2.5), 2 + Math.Sqrt(2.5)];
        double[] found = [.. minimum.Point.ToArray().Order()];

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
