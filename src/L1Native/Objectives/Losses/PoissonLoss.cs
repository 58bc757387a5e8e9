using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class PoissonLoss() : RuleLoss<PoissonLoss.Rule>("poisson", null, default)
{
    internal override bool IsSelfConcordant => true;

    internal override bool CanRecede => true;

    internal override double Mean(double z) => Math.Exp(z);

    internal override double Link(double mean) => mean > 0 ? Math.Log(mean) : 0;

    internal override double RecessionSign(double target) => target == 0 ? -1 : 0;

    internal override double LeastSum(RowData rows)
    {
        double sum = 0;
        for (int i = 0; i < rows.Targets.Length; i++)
            sum += rows.Targets[i] > 0 ? rows.Weights[i] * rows.Targets[i] * (1 - Math.Log(rows.Targets[i])) : 0;
        return sum;
    }

    internal override double CheckTargets(RowData rows, Ranks ranks)
    {
        int bad = 0;
        while (bad < rows.Targets.Length && (rows.Targets[bad] >= 0 || rows.Weights[bad] == 0))
            bad++;
        ArgumentException? failure =
            bad < rows.Targets.Length
                ? Require.BadEntry("Poisson targets", bad, rows.Targets[bad], "counts, and so not negative")
                : null;
        ranks.Check(() => Require.That(failure is null, failure?.Message ?? ""));
        return 0;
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
            where V : struct, ISimd<V>
        {
            V mean = V.Exp(z);
            return V.IfLess(
                    V.Abs(dz),
                    V.Of(SimdMath.SmallExponent),
                    mean * SimdMath.SmallExpM1(dz),
                    V.Exp(z + dz) - mean
                )
                - y * dz;
        }

        /// <summary>A row predicted far below its count has a slope but almost no curvature.</summary>
        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => V.Of(0.1) * V.Abs(slope);
    }
}
