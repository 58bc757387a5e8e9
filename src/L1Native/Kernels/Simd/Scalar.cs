using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>One double: loop tails, and processors without vectors.</summary>
[method: MethodImpl(Simd.Inline)]
internal readonly struct Scalar(double raw) : ISimd<Scalar>
{
    public readonly double Raw = raw;

    public static int Width => 1;

    public static Scalar Lanes => new(0);

    [MethodImpl(Simd.Inline)]
    public static Scalar Of(double value) => new(value);

    [MethodImpl(Simd.Inline)]
    public static Scalar Load<T>(ref T source, nint offset)
        where T : unmanaged =>
        typeof(T) == typeof(double)
            ? new(Unsafe.As<T, double>(ref Unsafe.Add(ref source, offset)))
            : new(Unsafe.As<T, float>(ref Unsafe.Add(ref source, offset)));

    [MethodImpl(Simd.Inline)]
    public static void Store(Scalar value, ref double target, nint offset) =>
        Unsafe.Add(ref target, offset) = value.Raw;

    [MethodImpl(Simd.Inline)]
    public static Scalar operator +(Scalar a, Scalar b) => new(a.Raw + b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Scalar operator -(Scalar a, Scalar b) => new(a.Raw - b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Scalar operator *(Scalar a, Scalar b) => new(a.Raw * b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Scalar operator /(Scalar a, Scalar b) => new(a.Raw / b.Raw);

    [MethodImpl(Simd.Inline)]
    public static Scalar operator -(Scalar a) => new(-a.Raw);

    [MethodImpl(Simd.Inline)]
    public static Scalar Fma(Scalar a, Scalar b, Scalar c) => new(double.MultiplyAddEstimate(a.Raw, b.Raw, c.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar Abs(Scalar a) => new(Math.Abs(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar Max(Scalar a, Scalar b) => new(double.MaxNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar Min(Scalar a, Scalar b) => new(double.MinNative(a.Raw, b.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar IfLess(Scalar a, Scalar b, Scalar then, Scalar otherwise) => a.Raw < b.Raw ? then : otherwise;

    [MethodImpl(Simd.Inline)]
    public static Scalar IfZero(Scalar a, Scalar then, Scalar otherwise) => a.Raw == 0 ? then : otherwise;

    [MethodImpl(Simd.Inline)]
    public static Scalar Sqrt(Scalar a) => new(Math.Sqrt(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar Exp(Scalar a) => new(Math.Exp(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar Log(Scalar a) => new(Math.Log(a.Raw));

    [MethodImpl(Simd.Inline)]
    public static Scalar ZipLow(Scalar a, Scalar b) => a;

    [MethodImpl(Simd.Inline)]
    public static Scalar ZipHigh(Scalar a, Scalar b) => b;

    [MethodImpl(Simd.Inline)]
    public static double Sum(Scalar a) => a.Raw;

    [MethodImpl(Simd.Inline)]
    public static double Lane(Scalar a, int index) => a.Raw;
}
