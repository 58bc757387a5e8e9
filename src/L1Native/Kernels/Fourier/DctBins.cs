using System.Numerics;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>One coefficient of the DCT, as the dot products of two bins with their weights.</summary>
internal readonly record struct DctTap(Vector128<double> Weight, Vector128<double> MirrorWeight, int Bin, int MirrorBin)
{
    public int Bucket => Math.Min(Bin, MirrorBin) / DctBins.PerBucket;
}

/// <summary>
/// The costly half of a DCT: a linear map from the signal to paired complex <i>bins</i>, of which each coefficient
/// needs two. It follows Makhoul: the even samples, then the odd ones backwards, have a DFT that is the DCT up to a
/// phase.
/// </summary>
internal abstract unsafe class DctBins(int length, int count)
{
    /// <summary>
    /// Rows are visited a bucket of neighbouring bins at a time. Smaller buckets keep closer order, and take longer to
    /// sort.
    /// </summary>
    public const int PerBucket = 64;

    public int Length { get; } = length;

    /// <summary>The number of bins, each two doubles.</summary>
    public int Count { get; } = count;

    /// <summary>What makes a row's cosine a unit vector.</summary>
    public static double Scale(int row, int length) => Math.Sqrt((row == 0 ? 1.0 : 2.0) / length);

    public static Complex Phase(int row, int length) => HalfTurns(-0.5 * row / length);

    /// <summary>Sets the bins from a signal.</summary>
    public abstract void Analyze(double* x, double* bins);

    /// <summary>The adjoint of <see cref="Analyze"/>. It overwrites the bins.</summary>
    public abstract void Synthesize(double* bins, double* x);

    /// <summary>How to read a row's coefficient from the bins.</summary>
    public abstract DctTap Tap(int row);

    /// <summary>
    /// An order of rows, up to Count / PerBucket, that keeps neighbouring rows together and those that share a bin
    /// equal.
    /// </summary>
    public virtual int NeighbourBucket(int row, DctTap tap) => tap.Bucket;

    protected static Complex HalfTurns(double turns)
    {
        (double sin, double cos) = double.SinCosPi(turns);
        return new Complex(cos, sin);
    }

    /// <summary>
    /// The tap where the DFT took two real samples as one complex number, given the bins of frequencies row and -row.
    /// </summary>
    protected DctTap PackedTap(int row, int bin, int mirrorBin)
    {
        Complex phase = Phase(row, Length);
        Complex square = phase * phase;
        Complex twiddle = Complex.ImaginaryOne * square * square;
        phase *= Scale(row, Length) / 2;
        Complex direct = phase * (1 - twiddle);
        Complex mirror = phase * (1 + twiddle);
        return new(
            Vector128.Create(direct.Real, -direct.Imaginary),
            Vector128.Create(mirror.Real, mirror.Imaginary),
            bin,
            mirrorBin
        );
    }
}
