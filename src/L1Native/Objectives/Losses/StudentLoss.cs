using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class StudentLoss(double? nu) : RuleLoss<StudentLoss.Rule>("student-t", nu, new(nu ?? double.NaN))
{
    private const double Tuning = 2.385;

    public override bool IsConvex => false;

    internal override double CurvatureScale => 2 / Parameter!.Value;

    internal override int? Degree => 0;

    internal override bool IsRobust => true;

    internal override double NoiseScale => Math.Sqrt(Parameter!.Value) / Tuning;

    internal override Loss WithNoiseScale(double scale) => StudentT(Tuning * scale * Tuning * scale);

    internal readonly struct Rule(double nu) : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V> => SimdMath.Log1P((z - y) * (z - y) / V.Of(nu));

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            V misfit = z - y,
                inverse = V.Of(1) / V.Fma(misfit, misfit, V.Of(nu));
            curvature = V.Fma(V.Of(4 * nu), inverse, V.Of(-2)) * inverse;
            return (misfit + misfit) * inverse;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            // The logarithm of a ratio: near 1, corrected as Log1P does, by the ratio's accurate distance from 1.
            V before = z - y,
                after = before + dz,
                inverse = V.Of(1) / V.Fma(before, before, V.Of(nu));
            V excess = dz * (before + after) * inverse,
                ratio = V.Fma(after, after, V.Of(nu)) * inverse,
                rounded = ratio - V.Of(1);
            return V.IfZero(rounded, excess, V.Log(ratio) * (excess / rounded));
        }

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.IfLess(V.Of(nu / 4), (z - y) * (z - y), slope / (z - y), default);
    }
}
