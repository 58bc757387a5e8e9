namespace L1Native.Bench;

/// <summary>
/// A chain of tilted double wells joined by stiff springs: the sum of (x_i^2 - 1)^2 / 4 - h_i x_i +
/// k (x_i - x_(i-1))^2 / 2. It stands for a user's own function: not convex, badly conditioned, and with no rows for
/// the solver to exploit.
/// </summary>
public sealed class DoubleWells(int dimension) : ISmoothFunction
{
    public const double Lambda = 0.5;

    /// <summary>The springs' k. A larger one makes the problem worse conditioned.</summary>
    private const double Stiffness = 100;

    private readonly double[] tilts = new Synthetic(seed: 3).Gaussian(dimension, deviation: 2);

    public int Dimension => dimension;

    public double Value(ReadOnlySpan<double> x)
    {
        double sum = 0;
        for (int i = 0; i < x.Length; i++)
        {
            double well = x[i] * x[i] - 1;
            double stretch = x[i] - x[Math.Max(0, i - 1)];
            sum += well * well / 4 - tilts[i] * x[i] + Stiffness / 2 * stretch * stretch;
        }

        return sum;
    }

    public void Gradient(ReadOnlySpan<double> x, Span<double> result)
    {
        for (int i = 0; i < x.Length; i++)
            result[i] = (x[i] * x[i] - 1) * x[i] - tilts[i] + Springs(x, i);
    }

    public void HessianVector(ReadOnlySpan<double> x, ReadOnlySpan<double> vector, Span<double> result)
    {
        for (int i = 0; i < x.Length; i++)
            result[i] = (3 * x[i] * x[i] - 1) * vector[i] + Springs(vector, i);
    }

    private static double Springs(ReadOnlySpan<double> x, int i) =>
        Stiffness * (2 * x[i] - x[Math.Max(0, i - 1)] - x[Math.Min(x.Length - 1, i + 1)]);
}
