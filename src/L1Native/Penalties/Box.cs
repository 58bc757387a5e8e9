using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Bounds on each coordinate, which allow 0 and may be infinite. The penalty is infinite outside them.
/// </summary>
internal sealed class Box(double[] lower, double[] upper)
{
    /// <summary>A move that is aimed at a bound may miss it by this share of the numbers that were added.</summary>
    private const double Rounding = 1e-15;

    public ReadOnlySpan<double> Lower => lower;

    public ReadOnlySpan<double> Upper => upper;

    public Box Take(ReadOnlySpan<int> indices)
    {
        double[] lowerPart = new double[indices.Length];
        double[] upperPart = new double[indices.Length];
        Vectors.Gather(indices, lower, lowerPart);
        Vectors.Gather(indices, upper, upperPart);
        return new Box(lowerPart, upperPart);
    }

    [MethodImpl(Simd.Inline)]
    public double Clamp(int k, double x) => Math.Min(Math.Max(x, lower[k]), upper[k]);

    /// <summary>The bound that lies in a direction, whose sign alone counts.</summary>
    [MethodImpl(Simd.Inline)]
    public double Towards(int k, double direction) => direction > 0 ? upper[k] : lower[k];

    /// <summary>Whether a move stays inside, but for its rounding.</summary>
    [MethodImpl(Simd.Inline)]
    public bool Allows(int k, double x, double move)
    {
        double rounding = Rounding * (Math.Abs(x) + Math.Abs(move));
        return x + move <= upper[k] + rounding && x + move >= lower[k] - rounding;
    }

    /// <summary>Puts exactly on its bound each entry that a step has taken there, to within rounding.</summary>
    [MethodImpl(Simd.Hot)]
    public void Settle(Span<double> x, ReadOnlySpan<double> direction, double step)
    {
        for (int k = 0; k < x.Length; k++)
        {
            double move = step * direction[k];
            if (move == 0)
                continue;

            double bound = Towards(k, move);
            bool hasArrived = Math.Abs(x[k] - bound) <= Rounding * (Math.Abs(x[k]) + Math.Abs(move));
            x[k] = hasArrived ? bound : Clamp(k, x[k]);
        }
    }
}
