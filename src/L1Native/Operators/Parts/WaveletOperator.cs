using System.Numerics;

namespace L1Native;

/// <summary>Daubechies' orthonormal wavelets, by their number of vanishing moments.</summary>
public enum WaveletFamily
{
    /// <summary>Haar's, with two taps: sums and differences of neighbours.</summary>
    Haar,

    /// <summary>Four taps, whose details vanish on a straight line.</summary>
    Db2,

    /// <summary>Six taps, whose details vanish on a parabola.</summary>
    Db3,

    /// <summary>Eight taps, whose details vanish on a cubic.</summary>
    Db4,
}

/// <summary>
/// The periodic orthonormal wavelet analysis of an image. Each level splits the top left corner into a low and a high
/// half along each axis that is longer than 1. Its adjoint is the synthesis.
/// </summary>
public sealed class WaveletOperator : ImageOperator
{
    private readonly ImageWavelet transform;

    /// <summary>Plans the transform. Each side must be 1, or a multiple of 2 to the power of the levels.</summary>
    public WaveletOperator(int height, int width, WaveletFamily family, int levels)
        : base(height, width)
    {
        Require.Value(levels > 0, levels, "The number of levels", "1 or more");
        int mostLevels = BitOperations.TrailingZeroCount(Shape.IsSignal ? Rows : height | width);
        Require.That(
            levels <= mostLevels,
            $"Each level halves the sides, so {height} x {width} allows {mostLevels} levels at most, not {levels}."
        );

        Family = family;
        Levels = levels;
        transform = new ImageWavelet(Shape, ScalingFilter(family), levels);
    }

    /// <summary>The wavelet.</summary>
    public WaveletFamily Family { get; }

    /// <summary>How many times the low half is split.</summary>
    public int Levels { get; }

    private protected override void Transform(ReadOnlySpan<double> x, Span<double> result, FftDirection direction) =>
        transform.Transform(x, result, direction);

    /// <summary>The filters of least phase, scaled to unit length.</summary>
    private static double[] ScalingFilter(WaveletFamily family) =>
        family switch
        {
            WaveletFamily.Haar => [Math.Sqrt(0.5), Math.Sqrt(0.5)],
            WaveletFamily.Db2 => [0.48296291314453416, 0.8365163037378079, 0.2241438680420134, -0.12940952255126037],
            WaveletFamily.Db3 =>
            [
                0.33267055295008263,
                0.8068915093110925,
                0.45987750211849154,
                -0.13501102001025458,
                -0.08544127388202666,
                0.03522629188570953,
            ],
            WaveletFamily.Db4 =>
            [
                0.2303778133088965,
                0.7148465705529157,
                0.6308807679298589,
                -0.027983769416859854,
                -0.18703481171909309,
                0.030841381835560764,
                0.0328830116668852,
                -0.010597401785069032,
            ],
            _ => throw new ArgumentException("The wavelet family is none of Haar, Db2, Db3 and Db4."),
        };
}
