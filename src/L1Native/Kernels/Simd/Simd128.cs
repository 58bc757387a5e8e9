using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace L1Native.Kernels;

/// <summary>Two doubles.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Simd128(Vector128<double> raw) : ISimd<Simd128>
{
    public readonly Vector128<double> Raw = raw;

    public static int Width => Simd.Width128;

    public static Simd128 Lanes => new(Vector128<double>.Indices);

    [MethodImpl(Simd.Inline)]
    public static Simd128 Of(double value) => new(Vector128.Create(value));

    // Two floats are read as the bits of one double, so that nothing past them is touched.
    [MethodImpl(Simd.Inline)]
    public static Simd128 Load<T>(ref T source, nint offset)
        where T : unmanaged =>
        typeof(T) == typeof(double)
            ? new(Vector128.LoadUnsafe(ref Unsafe.As<T, double>(ref source), (nuint)offset))
            : new(
                Vector128.WidenLower(
                    Vector128
                        .CreateScalarUnsafe(
                            Unsafe.ReadUnaligned<double>(ref Unsafe.As<T, byte>(ref Unsafe.Add(ref source, offset)))
                        )
                        .AsSingle()
                )
            );

    [MethodImpl(Simd.Inline)]
    public static void Store(Simd128 value, ref double target, nint offset) =>
        value.Raw.StoreUnsafe(ref target, (nuint)offset);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator +(Simd128 a, Simd128 b) => new(a.Raw + b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator -(Simd128 a, Simd128 b) => new(a.Raw - b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator *(Simd128 a, Simd128 b) => new(a.Raw * b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator /(Simd128 a, Simd128 b) => new(a.Raw / b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd128 operator -(Simd128 a) => new(-a.Raw);

    [MethodImpl(Simd.Inline)]
    public static Simd128 Fma(Simd128 a, Simd128 b, Simd128 c) =>
        new(Vector128.MultiplyAddEstimate(a.Raw, b.Raw, c.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Abs(Simd128 a) => new(Vector128.Abs(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Max(Simd128 a, Simd128 b) => new(Vector128.MaxNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Min(Simd128 a, Simd128 b) => new(Vector128.MinNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 IfLess(Simd128 a, Simd128 b, Simd128 then, Simd128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.LessThan(a.Raw, b.Raw), then.Raw, otherwise.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 IfZero(Simd128 a, Simd128 then, Simd128 otherwise) =>
        new(Vector128.ConditionalSelect(Vector128.Equals(a.Raw, Vector128<double>.Zero), then.Raw, otherwise.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Sqrt(Simd128 a) => new(Vector128.Sqrt(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Exp(Simd128 a) => new(Vector128.Exp(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 Log(Simd128 a) => new(Vector128.Log(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 ZipLow(Simd128 a, Simd128 b) => new(Lanes128.ZipLow(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Simd128 ZipHigh(Simd128 a, Simd128 b) => new(Lanes128.ZipHigh(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static double Sum(Simd128 a) => Vector128.Sum(a.Raw);

    [MethodImpl(Simd.Inline)]
    public static double Lane(Simd128 a, int index) => a.Raw[index];
}
