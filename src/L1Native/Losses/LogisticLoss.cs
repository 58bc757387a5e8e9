using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Labels are encoded as -1 and +1, and a proportion p as 2p - 1. The formulas use the odds of the less likely label,
/// which cannot overflow. The loss of a proportion is that of the nearer label, plus a term that is linear in z.
/// </summary>
internal sealed class LogisticLoss() : RuleLoss<LogisticLoss.Rule>("logistic", null, default)
{
    /// <summary>The curvature p (1 - p) at even odds.</summary>
    private const double LargestCurvature = 0.25;

    /// <summary>
    /// Past this the loss is linear in the log odds. Stopping here keeps sums and products clear of subnormal
    /// numbers, which are slow.
    /// </summary>
    private const double LargestLogOdds = 600;

    /// <summary>
    /// A badly misclassified row has a slope but almost no curvature, and would draw an endless step. This share of
    /// its slope holds that step to 100 in the log odds.
    /// </summary>
    private const double LeastWeightPerSlope = 0.01;

    public override LinkFunction? Link => LinkFunction.Logit;

    internal override double CurvatureScale => LargestCurvature;

    internal override bool IsSelfConcordant => true;

    /// <summary>A proportion costs at least its entropy.</summary>
    public override double LeastSum(RowData rows)
    {
        double sum = 0;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            double share = (1 + rows.Targets[i]) / 2;
            if (share * (1 - share) > 0)
                sum -= rows.Weights[i] * (share * Math.Log(share) + (1 - share) * double.LogP1(-share));
        }

        return sum;
    }

    internal readonly struct Rule : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V target)
            where V : struct, ISimd<V>
        {
            V y = NearerLabel(target, out V tilt);
            return V.Max(default, -(y * z)) + SimdMath.Log1P(Odds(z)) + tilt * z;
        }

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V target, out V curvature)
            where V : struct, ISimd<V>
        {
            V y = NearerLabel(target, out V tilt);
            V odds = Odds(z);
            V likely = V.Of(1) / (V.Of(1) + odds);
            V unlikely = odds * likely;
            curvature = likely * unlikely;
            return tilt - y * V.IfLess(y * z, default, likely, unlikely);
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V target)
            where V : struct, ISimd<V>
        {
            V y = NearerLabel(target, out V tilt);

            // How far the log odds of the less likely label rise, and where that leaves them.
            V rise = V.IfLess(y * z, default, y * dz, -(y * dz));
            V logOdds = rise - V.Abs(z);

            V odds = Odds(z);
            V newOdds = V.Exp(V.Min(V.Max(logOdds, V.Of(-LargestLogOdds)), V.Of(LargestLogOdds)));
            V smallGain = odds * SimdMath.SmallExpM1(rise);
            V gain = V.IfLess(V.Abs(rise), V.Of(SimdMath.SmallExponent), smallGain, newOdds - odds);

            V beyondLargest = V.Max(default, logOdds - V.Of(LargestLogOdds));
            V ifMisclassified = V.IfLess(y * z, default, rise, default);
            return SimdMath.Log1P(gain / (V.Of(1) + odds)) + beyondLargest - ifMisclassified + tilt * dz;
        }

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V target)
            where V : struct, ISimd<V>
        {
            V y = NearerLabel(target, out V tilt);

            // The slope is the chance of the wrong label, and the conjugate is minus that chance's entropy.
            V chance = y * (tilt - slope);
            V negatedEntropy = SimdMath.XLogX(chance) + SimdMath.XLogX(V.Of(1) - chance);
            V excess = V.Max(-chance, chance - V.Of(1));
            return V.IfLess(V.Of(SlopeRounding), excess, V.Of(double.PositiveInfinity), negatedEntropy);
        }

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(LeastWeightPerSlope) * V.Abs(slope);

        /// <summary>The tilt is the slope of the linear term, and is 0 for a label.</summary>
        [MethodImpl(Simd.Inline)]
        private static V NearerLabel<V>(V target, out V tilt)
            where V : struct, ISimd<V>
        {
            V label = V.IfLess(default, target, V.Of(1), V.Of(-1));
            tilt = V.Of(0.5) * (label - target);
            return label;
        }

        [MethodImpl(Simd.Inline)]
        private static V Odds<V>(V z)
            where V : struct, ISimd<V> => V.Exp(-V.Min(V.Of(LargestLogOdds), V.Abs(z)));
    }
}
