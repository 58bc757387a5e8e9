using L1Native;

namespace Samples;

/// <summary>Finds the jumps in a noisy staircase. They are the unknowns, so the operator is a running sum.</summary>
internal static class OwnOperator
{
    private const int Length = 300;
    private const int StepUp = 80;
    private const int StepDown = 200;

    public static void Run()
    {
        var random = new Random(1);
        double[] stairs = [.. Enumerable.Range(0, Length).Select(Level)];
        double[] noisy = [.. stairs.Select(level => level + random.NextDouble() - 0.5)];

        var sum = new RunningSum(noisy.Length);
        SolveResult jumps = L1Solver.Minimize(new Problem(sum, noisy, Loss.Squared, lambda: 4));

        int[] large = [.. Enumerable.Range(0, Length).Where(i => Math.Abs(jumps.Point.Span[i]) > 1)];
        Check.That(
            jumps.Status == SolveStatus.Converged && large is [StepUp, StepDown],
            $"the large jumps are at {string.Join(" and ", large)}"
        );

        double[] smoothed = new double[Length];
        sum.Apply(jumps.Point.Span, smoothed);
        double error = Math.Sqrt(smoothed.Zip(stairs, (a, b) => (a - b) * (a - b)).Average());
        Check.That(error < 0.1, $"noise with a deviation of 0.29 falls to {error:F2}");
    }

    private static double Level(int place) =>
        place switch
        {
            < StepUp => 0,
            < StepDown => 2,
            _ => -1,
        };
}

internal sealed class RunningSum(int length) : ILinearOperator
{
    public int Rows => length;

    public int Columns => length;

    public void Apply(ReadOnlySpan<double> x, Span<double> result)
    {
        double sum = 0;
        for (int i = 0; i < length; i++)
        {
            sum += x[i];
            result[i] = sum;
        }
    }

    public void ApplyAdjoint(ReadOnlySpan<double> y, Span<double> result)
    {
        double sum = 0;
        for (int i = length - 1; i >= 0; i--)
        {
            sum += y[i];
            result[i] = sum;
        }
    }
}
