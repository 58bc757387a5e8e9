using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>A move's entry, or 0 where its coordinate is at no distance from a kink.</summary>
internal readonly struct ZeroOnKinks : IFormula
{
    [MethodImpl(Simd.Inline)]
    public V Of<V>(V move, V distance)
        where V : struct, ISimd<V> => V.IfZero(distance, default, move);
}
