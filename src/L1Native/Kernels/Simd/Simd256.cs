using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>Four doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Simd256(Vector256<double> raw) : ISimd<Simd256>
{
    public readonly Vector256<double> Raw = raw;

    public static int Width => Simd.Width256;

    public static Simd256 Lanes => new(Vector256<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static Simd256 Of(double value) => new(Vector256.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Load<T>(ref T source, nint offset)
        where T : unmanaged =>
        typeof(T) == typeof(double)
            ? new(Vector256.LoadUnsafe(ref Unsafe.As<T, double>(ref source), (nuint)offset))
            : new(
                Vector256.WidenLower(
                    Vector128.LoadUnsafe(ref Unsafe.As<T, float>(ref source), (nuint)offset).ToVector256Unsafe()
                )
            );

    [MethodImpl(Simd.Inline)]
    public static void Store(Simd256 value, ref double target, nint offset) =>
        value.Raw.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator +(Simd256 a, Simd256 b) => new(a.Raw + b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator -(Simd256 a, Simd256 b) => new(a.Raw - b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator *(Simd256 a, Simd256 b) => new(a.Raw * b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator /(Simd256 a, Simd256 b) => new(a.Raw / b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd256 operator -(Simd256 a) => new(-a.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd256 Fma(Simd256 a, Simd256 b, Simd256 c) =>
        new(Vector256.MultiplyAddEstimate(a.Raw, b.Raw, c.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Abs(Simd256 a) => new(Vector256.Abs(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Max(Simd256 a, Simd256 b) => new(Vector256.MaxNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Min(Simd256 a, Simd256 b) => new(Vector256.MinNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 IfLess(Simd256 a, Simd256 b, Simd256 then, Simd256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.LessThan(a.Raw, b.Raw), then.Raw, otherwise.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 IfZero(Simd256 a, Simd256 then, Simd256 otherwise) =>
        new(Vector256.ConditionalSelect(Vector256.Equals(a.Raw, Vector256<double>.Zero), then.Raw, otherwise.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Sqrt(Simd256 a) => new(Vector256.Sqrt(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Exp(Simd256 a) => new(Vector256.Exp(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 Log(Simd256 a) => new(Vector256.Log(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 ZipLow(Simd256 a, Simd256 b) => new(Lanes256.ZipLow(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd256 ZipHigh(Simd256 a, Simd256 b) => new(Lanes256.ZipHigh(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd256 a) => Vector128.Sum(a.Raw.GetLower() + a.Raw.GetUpper());

    [MethodImpl(Simd.Inline)]
    public static double Lane(Simd256 a, int index) => a.Raw[index];
}
