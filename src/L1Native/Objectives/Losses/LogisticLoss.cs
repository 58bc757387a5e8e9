using System.Globalization;
using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>Targets are encoded as -1 and +1. The formulas use the odds of the less likely label, which cannot overflow.</summary>
internal sealed class LogisticLoss() : RuleLoss<LogisticLoss.Rule>("logistic", null, default)
{
    internal override double CurvatureScale => 0.25;

    internal override bool IsSelfConcordant => true;

    internal override bool CanRecede => true;

    internal override double Mean(double z) => 1 / (1 + Math.Exp(-z));

    internal override double Link(double mean) => Math.Abs(mean) < 1 ? 2 * Math.Atanh(mean) : mean;

    internal override double Encode(double target, double split) => target > split ? 1 : -1;

    internal override double RecessionSign(double target) => target;

    [MethodImpl(Simd.Hot)]
    internal override double CheckTargets(RowData rows, Ranks ranks)
    {
        double low = double.PositiveInfinity,
            high = double.NegativeInfinity,
            third = double.NegativeInfinity;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            if (rows.Weights[i] > 0)
                (low, high) = (double.MinNative(low, rows.Targets[i]), double.MaxNative(high, rows.Targets[i]));
        }

        (low, high) = (-ranks.Max(-low), ranks.Max(high));
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            if (rows.Weights[i] > 0 & rows.Targets[i] > low & rows.Targets[i] < high)
                third = rows.Targets[i];
        }

        third = ranks.Max(third);
        if (third > low)
            throw TooManyLabels(low, third, high);
        return low < high ? low : 0;
    }

    private static ArgumentException TooManyLabels(double low, double middle, double high) =>
        new(
            string.Create(
                CultureInfo.InvariantCulture,
                $"The logistic loss needs a target with two labels, but it has at least three: {low}, {middle} and {high}."
            )
        );

    internal readonly struct Rule : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V> => V.Max(default, -(y * z)) + SimdMath.Log1P(Odds(z));

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            V odds = Odds(z),
                likely = V.Of(1) / (V.Of(1) + odds),
                unlikely = odds * likely;
            curvature = likely * unlikely;
            return -y * V.IfLess(y * z, default, likely, unlikely);
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V>
        {
            // The log odds rise by this much. Past 600 the loss is linear in them.
            V rise = V.IfLess(y * z, default, y * dz, -(y * dz)),
                odds = Odds(z),
                logOdds = rise - V.Abs(z);
            V newOdds = V.Exp(V.Min(V.Max(logOdds, V.Of(-600)), V.Of(600)));
            V gain = V.IfLess(
                V.Abs(rise),
                V.Of(SimdMath.SmallExponent),
                odds * SimdMath.SmallExpM1(rise),
                newOdds - odds
            );
            return SimdMath.Log1P(gain / (V.Of(1) + odds))
                + V.Max(default, logOdds - V.Of(600))
                - V.IfLess(y * z, default, rise, default);
        }

        /// <summary>A badly misclassified row has a slope but almost no curvature, and would draw an endless step.</summary>
        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(0.01) * V.Abs(slope);

        /// <summary>The floor keeps sums and products clear of subnormal numbers, which are slow.</summary>
        [MethodImpl(Simd.Inline)]
        private static V Odds<V>(V z)
            where V : struct, ISimd<V> => V.Exp(-V.Min(V.Of(600), V.Abs(z)));
    }
}
