using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The loss is the sum of a term that falls as z rises, y exp(-a z) / a, and one that rises, exp(b z) / b.
/// </summary>
internal sealed class TweedieLoss(double power)
    : RuleLoss<TweedieLoss.Rule>("tweedie", power, new(power - 1, 2 - power))
{
    /// <summary>Near either end of the power's range, one term has little curvature beside its slope.</summary>
    private const double LeastWeightPerSlope = 0.1;

    /// <summary>
    /// The conjugate's equation is nearly linear, so this many Newton steps reach rounding at any power.
    /// </summary>
    private const int ConjugateSteps = 10;

    public override LinkFunction? Link => LinkFunction.Log;

    public override string ParameterName => "power";

    public override string ParameterMeaning => "Tweedie's power, between 1 and 2.";

    internal override bool IsSelfConcordant => true;

    internal override TargetRange ValidTargets { get; } = new(0, "Tweedie targets", "0 or more");

    public override double LeastSum(RowData rows)
    {
        double rise = 2 - Parameter!.Value;
        double sum = 0;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            if (rows.Targets[i] > 0)
                sum += rows.Weights[i] * Math.Pow(rows.Targets[i], rise);
        }

        return sum / (rise * (1 - rise));
    }

    internal readonly struct Rule(double a, double b) : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V> => Falling(z, y) * V.Of(1 / a) + Rising(z) * V.Of(1 / b);

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            V falling = Falling(z, y);
            V rising = Rising(z);
            curvature = V.Of(a) * falling + V.Of(b) * rising;
            return rising - falling;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            V ofFalling = V.IfZero(y, default, y * SimdMath.ExpChange(V.Of(-a) * z, V.Of(-a) * dz));
            return ofFalling * V.Of(1 / a) + SimdMath.ExpChange(V.Of(b) * z, V.Of(b) * dz) * V.Of(1 / b);
        }

        /// <summary>It has a closed form only where y is 0. The last term covers what the search has left.</summary>
        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V>
        {
            V within = (SimdMath.XLogX(slope) - slope) * V.Of(1 / b);
            V ifZero = V.IfLess(slope, default, V.Of(double.PositiveInfinity), within);

            V positive = V.IfZero(y, V.Of(1), y);
            V z = PredictionWith(slope, positive);
            V miss = Slope(z, positive, out V curvature) - slope;
            return V.IfZero(y, ifZero, slope * z - Value(z, positive) + miss * miss / curvature);
        }

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(LeastWeightPerSlope) * V.Abs(slope);

        /// <summary>
        /// Solves rising = falling + slope in logarithms, with the slope on whichever side keeps it positive.
        /// </summary>
        private V PredictionWith<V>(V slope, V y)
            where V : struct, ISimd<V>
        {
            V z = V.Log(y);
            for (int step = 0; step < ConjugateSteps; step++)
            {
                V falling = Falling(z, y);
                V rising = Rising(z);
                V left = rising + V.Max(-slope, default);
                V right = falling + V.Max(slope, default);
                z -= V.Log(left / right) / (V.Of(b) * rising / left + V.Of(a) * falling / right);
            }

            return z;
        }

        [MethodImpl(Simd.Inline)]
        private V Falling<V>(V z, V y)
            where V : struct, ISimd<V> => V.IfZero(y, default, y * V.Exp(V.Of(-a) * z));

        [MethodImpl(Simd.Inline)]
        private V Rising<V>(V z)
            where V : struct, ISimd<V> => V.Exp(V.Of(b) * z);
    }
}
