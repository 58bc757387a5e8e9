using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// The mean and deviation of a sparse column in one pass, from the plain sums of its entries and their squares. Each
/// method returns false for a column that needs more care: one that is nearly full, or extreme in size.
/// </summary>
internal static class QuickMoments
{
    /// <summary>
    /// Up to this share of the weight, a column's mean is too small beside its deviation to cancel digits.
    /// </summary>
    private const double LargestFill = 0.75;

    // Between these sums, the squares of a column's entries are far from underflow and overflow.
    private const double LeastSafeSquares = 1e-240;
    private const double MostSafeSquares = 1e240;

    /// <summary>Where all rows have one weight, the column's values alone are read.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool TryMeasure(ReadOnlySpan<double> values, double weight, out double mean, out double deviation)
    {
        (double sum, double squares) = Sums(values);
        mean = weight * sum;
        return TryFinish(weight * values.Length, mean, weight * squares, out deviation);
    }

    [MethodImpl(Simd.Inline)]
    public static bool TryMeasure(SparseLine line, ReadOnlySpan<double> weights, out double mean, out double deviation)
    {
        ReadOnlySpan<int> rows = line.Indices;
        ReadOnlySpan<double> values = line.Values[..rows.Length];
        double fill = 0;
        double sum = 0;
        double squares = 0;
        for (int e = 0; e < rows.Length; e++)
        {
            double weight = weights[rows[e]];
            double weighted = weight * values[e];
            fill += weight;
            sum += weighted;
            squares += weighted * values[e];
        }

        mean = sum;
        return TryFinish(fill, mean, squares, out deviation);
    }

    [MethodImpl(Simd.Inline)]
    private static bool TryFinish(double fill, double mean, double meanSquare, out double deviation)
    {
        deviation = Math.Sqrt(meanSquare - mean * mean);
        return fill == 0 || (fill <= LargestFill && meanSquare is > LeastSafeSquares and < MostSafeSquares);
    }

    [MethodImpl(Simd.Inline)]
    private static (double Sum, double Squares) Sums(ReadOnlySpan<double> values)
    {
        Vector<double> sums = default;
        Vector<double> squares = default;
        foreach (Vector<double> entries in MemoryMarshal.Cast<double, Vector<double>>(values))
        {
            sums += entries;
            squares += entries * entries;
        }

        double sum = Vector.Sum(sums);
        double square = Vector.Sum(squares);
        foreach (double entry in values[^(values.Length % Vector<double>.Count)..])
        {
            sum += entry;
            square += entry * entry;
        }

        return (sum, square);
    }
}
