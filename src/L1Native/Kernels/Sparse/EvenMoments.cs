using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// The mean and deviation of a sparse column whose rows all have one weight. That needs the column's values alone,
/// in one pass, where other weights must be gathered row by row.
/// </summary>
internal static class EvenMoments
{
    /// <summary>
    /// Up to this share of the rows, a column's mean is too small beside its deviation to cancel digits.
    /// </summary>
    private const double LargestFill = 0.75;

    // Between these sums, the squares of a column's entries are far from underflow and overflow.
    private const double LeastSafeSquares = 1e-240;
    private const double MostSafeSquares = 1e240;

    /// <summary>Returns false for a column that needs more care: one that is nearly full, or extreme in size.</summary>
    [MethodImpl(Simd.Inline)]
    public static bool TryMeasure(
        ReadOnlySpan<double> values,
        int rows,
        double weight,
        out double mean,
        out double deviation
    )
    {
        (double sum, double squares) = Sums(values);
        mean = weight * sum;
        deviation = Math.Sqrt(weight * squares - mean * mean);
        return values.IsEmpty
            || (values.Length <= LargestFill * rows && squares is > LeastSafeSquares and < MostSafeSquares);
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
