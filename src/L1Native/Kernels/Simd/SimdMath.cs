using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Functions that keep their digits near zero.</summary>
internal static class SimdMath
{
    /// <summary>Below this, <see cref="SmallExpM1"/> is exact to rounding. Above it, exp(x) - 1 loses under two digits.</summary>
    public const double SmallExponent = 0.03;

    /// <summary>log(1 + x). The ratio undoes the rounding of the sum.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Log1P<V>(V x)
        where V : struct, ISimd<V>
    {
        V sum = V.Of(1) + x,
            rounded = sum - V.Of(1);
        return V.IfZero(rounded, x, V.Log(sum) * (x / rounded));
    }

    /// <summary>exp(x) - 1 by its series.</summary>
    [MethodImpl(Simd.Inline)]
    public static V SmallExpM1<V>(V x)
        where V : struct, ISimd<V>
    {
        V tail = V.Fma(V.Fma(V.Fma(V.Of(1.0 / 40320), x, V.Of(1.0 / 5040)), x, V.Of(1.0 / 720)), x, V.Of(1.0 / 120));
        return V.Fma(V.Fma(V.Fma(V.Fma(tail, x, V.Of(1.0 / 24)), x, V.Of(1.0 / 6)), x, V.Of(0.5)) * x, x, x);
    }

    /// <summary>Moves x towards 0 by a threshold. A NaN in x stays one.</summary>
    [MethodImpl(Simd.Inline)]
    public static V Shrink<V>(V x, V threshold)
        where V : struct, ISimd<V> => x - V.Min(V.Max(x, -threshold), threshold);

    [MethodImpl(Simd.Inline)]
    public static double Shrink(double x, double threshold) => Shrink(new Scalar(x), new Scalar(threshold)).Raw;
}
