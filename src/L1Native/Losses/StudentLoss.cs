using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class StudentLoss(double? nu) : RuleLoss<StudentLoss.Rule>("student-t", nu, new(nu ?? double.NaN))
{
    /// <summary>The root of nu, in deviations of Gaussian noise, at which the estimate is 95% efficient.</summary>
    private const double Tuning = 2.385;

    /// <summary>
    /// Up to r^2 = nu times this, the curvature is near half its peak or more, and a model can trust it.
    /// </summary>
    private const double CoreWidth = 0.25;

    public override bool IsConvex => false;

    public override string ParameterName => "nu";

    public override string ParameterMeaning => "Student's loss is log(1 + r^2 / nu).";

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
            V misfit = z - y;
            V inverse = V.Of(1) / V.Fma(misfit, misfit, V.Of(nu));
            curvature = V.Fma(V.Of(4 * nu), inverse, V.Of(-2)) * inverse;
            return (misfit + misfit) * inverse;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            V before = z - y;
            V after = before + dz;
            V inverse = V.Of(1) / V.Fma(before, before, V.Of(nu));
            V ratio = V.Fma(after, after, V.Of(nu)) * inverse;

            // The change is the ratio's logarithm. As in Log1P, its accurate distance from 1 undoes its rounding.
            V excess = dz * (before + after) * inverse;
            V roundedExcess = ratio - V.Of(1);
            return V.IfZero(roundedExcess, excess, V.Log(ratio) * (excess / roundedExcess));
        }

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V> => V.Of(double.NaN);

        /// <summary>Outside the core, the parabola that touches the loss from above stands in.</summary>
        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.IfLess(V.Of(nu * CoreWidth), (z - y) * (z - y), slope / (z - y), default);
    }
}
