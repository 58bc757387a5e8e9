using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class TukeyLoss(double? delta) : RuleLoss<TukeyLoss.Rule>("tukey", delta, new(delta ?? double.NaN))
{
    /// <summary>Delta, in deviations of Gaussian noise, at which the estimate is 95% efficient.</summary>
    private const double Tuning = 4.685;

    /// <summary>
    /// Up to r^2 = delta^2 times this, the curvature is near half its peak or more, and a model can trust it.
    /// </summary>
    private const double CoreWidth = 0.1;

    public override bool IsConvex => false;

    public override string ParameterName => "delta";

    public override string ParameterMeaning => "Where Tukey's loss turns flat.";

    internal override int? Degree => 2;

    internal override bool IsRobust => true;

    internal override bool IsBounded => true;

    internal override double NoiseScale => Parameter!.Value / Tuning;

    internal override Loss WithNoiseScale(double scale) => Tukey(Tuning * scale);

    /// <summary>The formulas are in t, the squared residual over delta's square, which stops at 1.</summary>
    internal readonly struct Rule(double delta) : ILossRule
    {
        private readonly double height = delta * delta / 6;
        private readonly double inverseSquare = 1 / (delta * delta);

        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V>
        {
            V t = Reach(z - y);
            return V.Of(height) * t * V.Fma(t, t - V.Of(3), V.Of(3));
        }

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            V t = Reach(z - y);
            V left = V.Of(1) - t;
            curvature = left * V.Fma(V.Of(-5), t, V.Of(1));
            return (z - y) * left * left;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            V misfit = z - y;
            V before = V.Of(1) - Reach(misfit);
            V after = V.Of(1) - Reach(misfit + dz);
            V growth = V.IfZero(before * after, before - after, dz * (misfit + misfit + dz) * V.Of(inverseSquare));
            return V.Of(height) * growth * V.Fma(before, before + after, after * after);
        }

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V> => V.Of(double.NaN);

        /// <summary>Outside the core, the parabola that touches the loss from above stands in.</summary>
        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.IfLess(V.Of(CoreWidth), Reach(z - y), slope / (z - y), default);

        [MethodImpl(Simd.Inline)]
        private V Reach<V>(V misfit)
            where V : struct, ISimd<V> => V.Min(misfit * misfit * V.Of(inverseSquare), V.Of(1));
    }
}
