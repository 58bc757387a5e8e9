using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>Four lanes, with AVX2 and FMA.</summary>
internal readonly struct Lanes256 : ILanes<Vector256<double>>
{
    // Orders of the four lanes, two bits a lane from the right.
    private const byte Reversed = 0b00_01_10_11;
    private const byte MiddleSwapped = 0b11_01_10_00;

    // Choices of one half from each of two vectors.
    private const byte LowHalves = 0x20;
    private const byte HighHalves = 0x31;

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Of(double value) => Vector256.Create(value);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Add(Vector256<double> a, Vector256<double> b) => a + b;

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Subtract(Vector256<double> a, Vector256<double> b) => a - b;

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Multiply(Vector256<double> a, Vector256<double> b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> AddProduct(Vector256<double> c, Vector256<double> a, Vector256<double> b) =>
        Fma.MultiplyAdd(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> SubtractProduct(Vector256<double> c, Vector256<double> a, Vector256<double> b) =>
        Fma.MultiplyAddNegated(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Reverse(Vector256<double> a) => Avx2.Permute4x64(a, Reversed);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Evens(Vector256<double> a, Vector256<double> b) =>
        Avx2.Permute4x64(Avx.UnpackLow(a, b), MiddleSwapped);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> Odds(Vector256<double> a, Vector256<double> b) =>
        Avx2.Permute4x64(Avx.UnpackHigh(a, b), MiddleSwapped);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> ZipLow(Vector256<double> a, Vector256<double> b) =>
        Avx.Permute2x128(Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), LowHalves);

    [MethodImpl(Simd.Inline)]
    public static Vector256<double> ZipHigh(Vector256<double> a, Vector256<double> b) =>
        Avx.Permute2x128(Avx.UnpackLow(a, b), Avx.UnpackHigh(a, b), HighHalves);
}
