using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Which of the <see cref="Shifts"/> a dense product subtracts. It is a struct policy, so that the plain product pays
/// nothing.
/// </summary>
internal interface IShift
{
    static abstract V Apply<V>(V entries, V perLine, ref double perElement, nint i)
        where V : struct, ISimd<V>;
}

internal readonly struct NoShift : IShift
{
    [MethodImpl(Simd.Inline)]
    public static V Apply<V>(V entries, V perLine, ref double perElement, nint i)
        where V : struct, ISimd<V> => entries;
}

internal readonly struct LineShift : IShift
{
    [MethodImpl(Simd.Inline)]
    public static V Apply<V>(V entries, V perLine, ref double perElement, nint i)
        where V : struct, ISimd<V> => entries - perLine;
}

internal readonly struct ElementShift : IShift
{
    [MethodImpl(Simd.Inline)]
    public static V Apply<V>(V entries, V perLine, ref double perElement, nint i)
        where V : struct, ISimd<V> => entries - V.Load(ref perElement, i);
}
