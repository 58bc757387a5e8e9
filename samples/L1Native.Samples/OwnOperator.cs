using L1Native;

namespace Samples;

/// <summary>Finds the jumps in a noisy staircase. The unknowns are the jumps, so the operator is a running sum.</summary>
internal static class OwnOperator
{
    public static void Run()
    {
        var random = new Random(1);
        double[] stairs =
        [
            .. Enumerable
                .Range(0, 300)
                .Select(i =>
                    i < 80 ? 0.0
                    : i < 200 ? 2
                    : -1
                ),
        ];
        double[] noisy = [.. stairs.Select(level => level + random.NextDouble() - 0.5)];

        var sum = new RunningSum(noisy.Length);
        SolveResult jumps = L1Solver.Minimize(new Problem(sum, noisy, Loss.Squared, lambda: 4));

        double[] smoothed = new double[noisy.Length];
        sum.Apply(jumps.Point.Span, smoothed);
        int[] large = [.. Enumerable.Range(0, noisy.Length).Where(i => Math.Abs(jumps.Point.Span[i]) > 1)];
        double error = Math.Sqrt(smoothed.Zip(stairs, (a, b) => (a - b) * (a - b)).Average());
        Check.That(
            jumps.Status == SolveStatus.Converged && large is [80, 200],
            $"the large jumps are at {string.Join(" and ", large)}"
        );
        Check.That(error < 0.1, $"noise with a deviation of 0.29 falls to {error:F2}");
    }
}

internal sealed class RunningSum(int length) : ILinearOperator
{
    public int Rows => length;

    public int Columns => length;

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        double sum = 0;
        for (int i = 0; i < length; i++)
            result[i] = sum += x[i];
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        double sum = 0;
        for (int i = length - 1; i >= 0; i--)
            result[i] = sum += y[i];
    }
}
