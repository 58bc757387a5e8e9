using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Some values less a centre, which is subtracted as they are read.</summary>
internal readonly ref struct Centred(ReadOnlySpan<double> values, double centre)
{
    private readonly ref double first = ref Simd.Start(values, values.Length);

    public int Length { get; } = values.Length;

    [MethodImpl(Simd.Inline)]
    public V At<V>(nint i)
        where V : struct, ISimd<V> => V.Load(ref first, i) - V.Of(centre);

    /// <summary>Writes the products with as many others, which the result may overwrite, and returns them.</summary>
    [MethodImpl(Simd.Inline)]
    public Span<double> Times(Centred other, Span<double> result)
    {
        Simd.Sum(new ProductLoop(this, other, result), Length);
        return result[..Length];
    }

    private readonly ref struct ProductLoop(Centred a, Centred b, Span<double> result) : ILoop
    {
        private readonly Centred a = a;
        private readonly Centred b = b;
        private readonly ref double result = ref Simd.Start<double>(result, a.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(a.At<V>(i) * b.At<V>(i), ref result, i);
            return default;
        }
    }
}
