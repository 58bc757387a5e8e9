using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>Eight doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Simd512(Vector512<double> raw) : ISimd<Simd512>
{
    public readonly Vector512<double> Raw = raw;

    public static int Width => Simd.Width512;

    public static Simd512 Lanes => new(Vector512<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static Simd512 Of(double value) => new(Vector512.Create(value));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Load<T>(ref T source, nint offset)
        where T : unmanaged =>
        typeof(T) == typeof(double)
            ? new(Vector512.LoadUnsafe(ref Unsafe.As<T, double>(ref source), (nuint)offset))
            : new(
                Vector512.WidenLower(
                    Vector256.LoadUnsafe(ref Unsafe.As<T, float>(ref source), (nuint)offset).ToVector512Unsafe()
                )
            );

    [MethodImpl(Simd.Inline)]
    public static void Store(Simd512 value, ref double target, nint offset) =>
        value.Raw.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator +(Simd512 a, Simd512 b) => new(a.Raw + b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator -(Simd512 a, Simd512 b) => new(a.Raw - b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator *(Simd512 a, Simd512 b) => new(a.Raw * b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator /(Simd512 a, Simd512 b) => new(a.Raw / b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd512 operator -(Simd512 a) => new(-a.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd512 Fma(Simd512 a, Simd512 b, Simd512 c) =>
        new(Vector512.MultiplyAddEstimate(a.Raw, b.Raw, c.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Abs(Simd512 a) => new(Vector512.Abs(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Max(Simd512 a, Simd512 b) => new(Vector512.MaxNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Min(Simd512 a, Simd512 b) => new(Vector512.MinNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 IfLess(Simd512 a, Simd512 b, Simd512 then, Simd512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.LessThan(a.Raw, b.Raw), then.Raw, otherwise.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 IfZero(Simd512 a, Simd512 then, Simd512 otherwise) =>
        new(Vector512.ConditionalSelect(Vector512.Equals(a.Raw, Vector512<double>.Zero), then.Raw, otherwise.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Sqrt(Simd512 a) => new(Vector512.Sqrt(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Exp(Simd512 a) => new(Vector512.Exp(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 Log(Simd512 a) => new(Vector512.Log(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 ZipLow(Simd512 a, Simd512 b) => new(Lanes512.ZipLow(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd512 ZipHigh(Simd512 a, Simd512 b) => new(Lanes512.ZipHigh(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd512 a) => Simd256.Sum(new(a.Raw.GetLower() + a.Raw.GetUpper()));

    [MethodImpl(Simd.Inline)]
    public static double Lane(Simd512 a, int index) => a.Raw[index];
}
