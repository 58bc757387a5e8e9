using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>Whether a pass applies its linear map, or that map's conjugate transpose.</summary>
internal enum FftDirection
{
    Forward,
    Adjoint,
}

/// <summary>
/// The loops of the FFT and the DCT at this machine's vector width. Complex data is <i>split</i> (a vector of real
/// parts, then one of imaginary parts, and so on) or <i>paired</i> (each real part beside its imaginary part). Lengths
/// count complex numbers.
/// </summary>
internal abstract unsafe class FourierPasses
{
    /// <summary>Complex numbers in a leaf: the smallest block, which one pass finishes in registers.</summary>
    public const int LeafLength = 8;

    /// <summary>A block has two complex roots: its own, and that of its first half.</summary>
    public const int RootDoubles = 4;

    /// <summary>Complex numbers that one step of a fold takes in each lane: those of two radix-4 butterflies.</summary>
    public const int FoldLength = 8;

    public static readonly FourierPasses Best = Widest();

    protected FourierPasses(int width) => Width = width;

    public int Width { get; }

    /// <summary>
    /// Where the real part of a split element is. Its imaginary part is <see cref="Width"/> further on.
    /// </summary>
    public int SplitIndex(int element) => 2 * element - (element & (Width - 1));

    /// <summary>Halves each of some consecutive blocks. <paramref name="roots"/> starts at the first one's.</summary>
    public abstract void Radix2(double* data, nint length, nint blocks, double* roots, FftDirection direction);

    /// <summary>Quarters each block, doing <paramref name="count"/> of its length / 4 butterflies.</summary>
    public abstract void Radix4(double* data, nint length, nint blocks, nint count, double* roots);

    public abstract void Radix4Adjoint(double* data, nint length, nint blocks, nint count, double* roots);

    /// <summary>Cuts each block in three. Its roots are the first two powers of one.</summary>
    public abstract void Radix3(double* data, nint length, nint blocks, double* roots, FftDirection direction);

    /// <summary>Cuts each block in five. Its roots are the first four powers of one.</summary>
    public abstract void Radix5(double* data, nint length, nint blocks, double* roots);

    public abstract void Radix5Adjoint(double* data, nint length, nint blocks, double* roots);

    /// <summary>
    /// Finishes blocks of eight, one to a lane, from split to paired. <paramref name="roots"/> is split, one a block.
    /// </summary>
    public abstract void Leaves(double* data, nint length, double* roots);

    public abstract void LeavesAdjoint(double* data, nint length, double* roots);

    /// <summary>Multiplies paired data by paired factors.</summary>
    public abstract void Multiply(double* data, double* factors, nint length, FftDirection direction);

    /// <summary>
    /// Reorders 2 * length reals into the complex sequence whose DFT gives their DCT, and quarters it in the same
    /// sweep. <paramref name="from"/> and <paramref name="to"/> select a share of the range up to length / FoldLength.
    /// </summary>
    public abstract void Fold(double* x, double* data, nint length, nint from, nint to);

    public abstract void FoldAdjoint(double* x, double* data, nint length, nint from, nint to);

    /// <summary>Fills a strip with the grid's columns from <paramref name="column"/> on, one to a lane.</summary>
    public abstract void ReadStrip(double* x, double* strip, DctGrid grid, nint column);

    /// <summary>The adjoint of <see cref="ReadStrip"/>. It writes only the samples of its own columns.</summary>
    public abstract void WriteStrip(double* x, double* strip, DctGrid grid, nint column);

    /// <summary>Multiplies split data by split factors.</summary>
    public abstract void Twiddle(double* data, double* factors, nint length, FftDirection direction);

    /// <summary>Copies a strip of columns into all the strips of rows, which make up the bins.</summary>
    public abstract void TransposeStrip(double* strip, double* bins, DctGrid grid, nint column, FftDirection direction);

    /// <summary>Turns split data into paired data.</summary>
    public abstract void Pair(double* data, nint length, FftDirection direction);

    /// <summary>Fills a strip with some samples of each line. Lanes without a line get zeros.</summary>
    public abstract void ReadLines(Lines lines, nint length, double* strip);

    public abstract void WriteLines(double* strip, nint length, Lines lines);

    /// <summary>Sets element j of a strip to element order[j] of another.</summary>
    public abstract void Reorder(double* source, ReadOnlySpan<int> order, double* target);

    /// <summary>Turns the bins of a strip into the coefficients of the two real lines in each lane.</summary>
    public abstract void Separate(double* bins, ReadOnlySpan<RealFrequency> frequencies, double* strip);

    /// <summary>Undoes <see cref="Separate"/>, with the factor that makes the adjoint FFT an inverse.</summary>
    public abstract void Combine(double* strip, ReadOnlySpan<RealFrequency> frequencies, double* bins);

    public abstract void Deinterleave(double* source, nint pairs, double* evens, double* odds);

    public abstract void Interleave(double* evens, double* odds, nint pairs, double* target);

    private static FourierPasses Widest()
    {
        if (Simd.Width == Simd.Width512 && Avx512F.IsSupported)
            return new FourierPasses<Vector512<double>, Lanes512>();
        if (Simd.Width >= Simd.Width256 && Avx2.IsSupported && Fma.IsSupported)
            return new FourierPasses<Vector256<double>, Lanes256>();
        if (Simd.Width >= Simd.Width128)
            return new FourierPasses<Vector128<double>, Lanes128>();
        return new FourierPasses<double, Lanes64>();
    }
}
