using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class PoissonLoss() : RuleLoss<PoissonLoss.Rule>("poisson", null, default)
{
    /// <summary>
    /// A row predicted far below its count has a slope but almost no curvature. This share of its slope holds the
    /// step that it draws to 10 in the log of the mean.
    /// </summary>
    private const double LeastWeightPerSlope = 0.1;

    public override LinkFunction? Link => LinkFunction.Log;

    internal override bool IsSelfConcordant => true;

    internal override TargetRange ValidTargets { get; } = new(0, "Poisson targets", "counts, and so not negative");

    public override double LeastSum(RowData rows)
    {
        double sum = 0;
        for (int i = 0; i < rows.Targets.Length; i++)
        {
            double count = rows.Targets[i];
            if (count > 0)
                sum += rows.Weights[i] * count * (1 - Math.Log(count));
        }

        return sum;
    }

    internal readonly struct Rule : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V> => V.Exp(z) - y * z;

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            curvature = V.Exp(z);
            return curvature - y;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V> => SimdMath.ExpChange(z, dz) - y * dz;

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V>
        {
            V mean = slope + y;
            V within = SimdMath.XLogX(mean) - mean;
            return V.IfLess(mean, V.Of(-SlopeRounding) * y, V.Of(double.PositiveInfinity), within);
        }

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(LeastWeightPerSlope) * V.Abs(slope);
    }
}
