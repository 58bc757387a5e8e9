using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Functions that keep their digits near zero.</summary>
internal static class SimdMath
{
    /// <summary>
    /// Below this, <see cref="SmallExpM1"/> is exact to rounding. Above it, exp(x) - 1 loses under two digits.
    /// </summary>
    public const double SmallExponent = 0.03;

    private const double LeastNormal = 2.3e-308;

    /// <summary>log(1 + x). The ratio undoes the rounding of the sum.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Log1P<V>(V x)
        where V : struct, ISimd<V>
    {
        V sum = V.Of(1) + x;
        V rounded = sum - V.Of(1);
        return V.IfZero(rounded, x, V.Log(sum) * (x / rounded));
    }

    /// <summary>x log x, which is 0 at 0. An x just under 0 counts as 0.</summary>
    [MethodImpl(Simd.Inline)]
    public static V XLogX<V>(V x)
        where V : struct, ISimd<V> => V.Max(x, default) * V.Log(V.Max(x, V.Of(LeastNormal)));

    /// <summary>exp(x + dx) - exp(x), without that subtraction's cancellation.</summary>
    [MethodImpl(Simd.Inline)]
    public static V ExpChange<V>(V x, V dx)
        where V : struct, ISimd<V>
    {
        V before = V.Exp(x);
        return V.IfLess(V.Abs(dx), V.Of(SmallExponent), before * SmallExpM1(dx), V.Exp(x + dx) - before);
    }

    /// <summary>exp(x) - 1.</summary>
    [MethodImpl(Simd.Inline)]
    public static V ExpM1<V>(V x)
        where V : struct, ISimd<V> => V.IfLess(V.Abs(x), V.Of(SmallExponent), SmallExpM1(x), V.Exp(x) - V.Of(1));

    /// <summary>exp(x) - 1 by its series.</summary>
    [MethodImpl(Simd.Inline)]
    public static V SmallExpM1<V>(V x)
        where V : struct, ISimd<V>
    {
        // Horner's rule on the coefficients 1 / k!, from k = 8 down to 2.
        V series = V.Fma(V.Of(1.0 / 40320), x, V.Of(1.0 / 5040));
        series = V.Fma(series, x, V.Of(1.0 / 720));
        series = V.Fma(series, x, V.Of(1.0 / 120));
        series = V.Fma(series, x, V.Of(1.0 / 24));
        series = V.Fma(series, x, V.Of(1.0 / 6));
        series = V.Fma(series, x, V.Of(1.0 / 2));
        return V.Fma(series * x, x, x);
    }

    /// <summary>Moves x towards 0 by a threshold. A NaN in x stays one.</summary>
    [MethodImpl(Simd.Inline)]
    public static V SoftThreshold<V>(V x, V threshold)
        where V : struct, ISimd<V> => x - V.Min(V.Max(x, -threshold), threshold);

    [MethodImpl(Simd.Inline)]
    public static double SoftThreshold(double x, double threshold) =>
        SoftThreshold(new Scalar(x), new Scalar(threshold)).Raw;
}
