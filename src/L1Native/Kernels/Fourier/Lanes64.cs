using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>One lane, for processors without vectors.</summary>
internal readonly struct Lanes64 : ILanes<double>
{
    [MethodImpl(Simd.Inline)]
    public static double Of(double value) => value;

    [MethodImpl(Simd.Inline)]
    public static double Add(double a, double b) => a + b;

    [MethodImpl(Simd.Inline)]
    public static double Subtract(double a, double b) => a - b;

    [MethodImpl(Simd.Inline)]
    public static double Multiply(double a, double b) => a * b;

    [MethodImpl(Simd.Inline)]
    public static double AddProduct(double c, double a, double b) => c + a * b;

    [MethodImpl(Simd.Inline)]
    public static double SubtractProduct(double c, double a, double b) => c - a * b;

    [MethodImpl(Simd.Inline)]
    public static double Reverse(double a) => a;

    [MethodImpl(Simd.Inline)]
    public static double Evens(double a, double b) => a;

    [MethodImpl(Simd.Inline)]
    public static double Odds(double a, double b) => b;

    [MethodImpl(Simd.Inline)]
    public static double ZipLow(double a, double b) => a;

    [MethodImpl(Simd.Inline)]
    public static double ZipHigh(double a, double b) => b;
}
