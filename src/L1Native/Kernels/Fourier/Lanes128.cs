using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.Arm;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>Two lanes, on any processor with vectors.</summary>
internal readonly struct Lanes128 : ILanes<Vector128<double>>
{
    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Of(double value) => Vector128.Create(value);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Add(Vector128<double> a, Vector128<double> b) => a + b;

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Subtract(Vector128<double> a, Vector128<double> b) => a - b;

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Multiply(Vector128<double> a, Vector128<double> b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> AddProduct(Vector128<double> c, Vector128<double> a, Vector128<double> b) =>
        Vector128.MultiplyAddEstimate(a, b, c);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> SubtractProduct(Vector128<double> c, Vector128<double> a, Vector128<double> b) =>
        AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.FusedMultiplySubtract(c, a, b) : c - a * b;

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Reverse(Vector128<double> a) => Vector128.Shuffle(a, Vector128.Create(1, 0));

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Evens(Vector128<double> a, Vector128<double> b) =>
        Sse2.IsSupported ? Sse2.UnpackLow(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipLow(a, b)
        : Vector128.Create(a[0], b[0]);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> Odds(Vector128<double> a, Vector128<double> b) =>
        Sse2.IsSupported ? Sse2.UnpackHigh(a, b)
        : AdvSimd.Arm64.IsSupported ? AdvSimd.Arm64.ZipHigh(a, b)
        : Vector128.Create(a[1], b[1]);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> ZipLow(Vector128<double> a, Vector128<double> b) => Evens(a, b);

    [MethodImpl(Simd.Inline)]
    public static Vector128<double> ZipHigh(Vector128<double> a, Vector128<double> b) => Odds(a, b);
}
