using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class HuberLoss(double? delta) : RuleLoss<HuberLoss.Rule>("huber", delta, new(delta ?? double.NaN))
{
    /// <summary>Delta, in deviations of Gaussian noise, at which the estimate is 95% efficient.</summary>
    private const double Tuning = 1.345;

    public override string ParameterName => "delta";

    public override string ParameterMeaning => "Where Huber's loss turns linear.";

    internal override int? Degree => 2;

    internal override bool IsRobust => true;

    internal override double NoiseScale => Parameter!.Value / Tuning;

    internal override Loss WithNoiseScale(double scale) => Huber(Tuning * scale);

    internal readonly struct Rule(double delta) : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V>
        {
            V clipped = Clip(z - y);
            return clipped * V.Fma(V.Of(-0.5), clipped, z - y);
        }

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            curvature = V.IfLess(V.Of(delta), V.Abs(z - y), default, V.Of(1));
            return Clip(z - y);
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            V before = Clip(z - y);
            V after = Clip(z - y + dz);
            return V.Fma(after, dz, (after - before) * V.Fma(V.Of(-0.5), after + before, z - y));
        }

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V>
        {
            V within = slope * V.Fma(V.Of(0.5), slope, y);
            return V.IfLess(V.Of(delta * (1 + SlopeRounding)), V.Abs(slope), V.Of(double.PositiveInfinity), within);
        }

        /// <summary>Beyond delta there is no curvature, so the parabola that touches the loss stands in.</summary>
        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.IfLess(V.Of(delta), V.Abs(z - y), slope / (z - y), default);

        [MethodImpl(Simd.Inline)]
        private V Clip<V>(V misfit)
            where V : struct, ISimd<V> => V.Min(V.Max(misfit, V.Of(-delta)), V.Of(delta));
    }
}
