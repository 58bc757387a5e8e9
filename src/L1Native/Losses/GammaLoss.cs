using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class GammaLoss() : RuleLoss<GammaLoss.Rule>("gamma", null, default)
{
    /// <summary>
    /// A row predicted far above its target has a slope but almost no curvature. This share of its slope holds the
    /// step that it draws to 10 in the log of the mean.
    /// </summary>
    private const double LeastWeightPerSlope = 0.1;

    public override LinkFunction? Link => LinkFunction.Log;

    internal override bool IsSelfConcordant => true;

    internal override TargetRange ValidTargets { get; } = new(double.Epsilon, "Gamma targets", "positive");

    public override double LeastSum(RowData rows)
    {
        double sum = 0;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            if (rows.Weights[i] > 0)
                sum += rows.Weights[i] * (1 + Math.Log(rows.Targets[i]));
        }

        return sum;
    }

    internal readonly struct Rule : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V> => V.Fma(y, V.Exp(-z), z);

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            curvature = y * V.Exp(-z);
            return V.Of(1) - curvature;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V> => V.Fma(y, SimdMath.ExpChange(-z, -dz), dz);

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V>
        {
            V ratio = V.Of(1) - slope;
            V within = SimdMath.XLogX(ratio) - ratio * (V.Log(y) + V.Of(1));
            return V.IfLess(ratio, V.Of(-SlopeRounding), V.Of(double.PositiveInfinity), within);
        }

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(LeastWeightPerSlope) * V.Abs(slope);
    }
}
