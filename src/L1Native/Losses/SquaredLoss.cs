using System.Runtime.CompilerServices;

namespace L1Native;

internal sealed class SquaredLoss() : RuleLoss<SquaredLoss.Rule>("squared", null, default)
{
    internal override bool IsQuadratic => true;

    internal override int? Degree => 2;

    internal readonly struct Rule : ILossRule
    {
        [MethodImpl(Simd.Inline)]
        public V Value<V>(V z, V y)
            where V : struct, ISimd<V> => V.Of(0.5) * (z - y) * (z - y);

        [MethodImpl(Simd.Inline)]
        public V Slope<V>(V z, V y, out V curvature)
            where V : struct, ISimd<V>
        {
            curvature = V.Of(1);
            return z - y;
        }

        [MethodImpl(Simd.Inline)]
        public V Change<V>(V z, V dz, V y)
            where V : struct, ISimd<V> => dz * V.Fma(V.Of(0.5), dz, z - y);

        [MethodImpl(Simd.Inline)]
        public V Conjugate<V>(V slope, V y)
            where V : struct, ISimd<V> => slope * V.Fma(V.Of(0.5), slope, y);

        [MethodImpl(Simd.Inline)]
        public V LeastWeight<V>(V z, V y, V slope)
            where V : struct, ISimd<V> => default;
    }
}
