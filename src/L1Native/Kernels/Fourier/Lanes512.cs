using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>Eight lanes, with AVX-512.</summary>
internal readonly struct Lanes512 : ILanes<Vector512<double>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Of(double value) => Vector512.Create(value);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Add(Vector512<double> a, Vector512<double> b) => a + b;

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Subtract(Vector512<double> a, Vector512<double> b) => a - b;

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Multiply(Vector512<double> a, Vector512<double> b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> AddProduct(Vector512<double> c, Vector512<double> a, Vector512<double> b) =>
        Avx512F.FusedMultiplyAdd(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> SubtractProduct(Vector512<double> c, Vector512<double> a, Vector512<double> b) =>
        Avx512F.FusedMultiplyAddNegated(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Reverse(Vector512<double> a) =>
        Avx512F.PermuteVar8x64(a, Vector512.Create(7, 6, 5, 4, 3, 2, 1, 0));

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Evens(Vector512<double> a, Vector512<double> b) =>
        Avx512F.PermuteVar8x64x2(a, Vector512.Create(0, 2, 4, 6, 8, 10, 12, 14), b);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> Odds(Vector512<double> a, Vector512<double> b) =>
        Avx512F.PermuteVar8x64x2(a, Vector512.Create(1, 3, 5, 7, 9, 11, 13, 15), b);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> ZipLow(Vector512<double> a, Vector512<double> b) =>
        Avx512F.PermuteVar8x64x2(a, Vector512.Create(0, 8, 1, 9, 2, 10, 3, 11), b);

    [MethodImpl(Simd.Inline)]
    public static Vector512<double> ZipHigh(Vector512<double> a, Vector512<double> b) =>
        Avx512F.PermuteVar8x64x2(a, Vector512.Create(4, 12, 5, 13, 6, 14, 7, 15), b);
}
