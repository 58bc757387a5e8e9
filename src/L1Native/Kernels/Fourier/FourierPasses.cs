using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>
/// The loops of the FFT and the DCT at this machine's vector width. Complex data is <i>split</i> (a vector of real parts, then
/// one of imaginary parts, and so on) or <i>paired</i> (each real part beside its imaginary part). Lengths count complex
/// numbers. With <c>adjoint</c> set, a pass applies its conjugate transpose.
/// </summary>
internal abstract unsafe class FourierPasses
{
    public static readonly FourierPasses Best =
        Simd.Width == 8 && Avx512F.IsSupported ? new FourierPasses<Vector512<double>, Lanes512>()
        : Simd.Width >= 4 && Avx2.IsSupported && Fma.IsSupported ? new FourierPasses<Vector256<double>, Lanes256>()
        : Simd.Width >= 2 ? new FourierPasses<Vector128<double>, Lanes128>()
        : new FourierPasses<double, Lanes64>();

    protected FourierPasses(int width) => Width = width;

    public int Width { get; }

    /// <summary>Where the real part of a split element is. Its imaginary part is <see cref="Width"/> further on.</summary>
    public int SplitIndex(int element) => 2 * element - (element & (Width - 1));

    /// <summary>Halves each of some consecutive blocks. <paramref name="roots"/> has four doubles a block.</summary>
    public abstract void Radix2(double* data, nint length, nint blocks, double* roots, bool adjoint);

    /// <summary>Quarters each block, doing <paramref name="count"/> of its length / 4 butterflies.</summary>
    public abstract void Radix4(double* data, nint length, nint blocks, nint count, double* roots);

    public abstract void Radix4Adjoint(double* data, nint length, nint blocks, nint count, double* roots);

    /// <summary>Finishes blocks of eight, one to a lane, from split to paired. <paramref name="roots"/> is split, one a block.</summary>
    public abstract void Leaves(double* data, nint length, double* roots);

    public abstract void LeavesAdjoint(double* data, nint length, double* roots);

    /// <summary>Multiplies paired data by paired factors.</summary>
    public abstract void Multiply(double* data, double* factors, nint length, bool adjoint);

    /// <summary>
    /// Reorders 2 * length reals into the complex sequence whose DFT gives their DCT, and quarters it in the same sweep.
    /// <paramref name="from"/> and <paramref name="to"/> select a share of the range up to length / 8.
    /// </summary>
    public abstract void Fold(double* x, double* data, nint length, nint from, nint to);

    public abstract void FoldAdjoint(double* x, double* data, nint length, nint from, nint to);
}
