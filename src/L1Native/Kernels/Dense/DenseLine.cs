using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Arithmetic on one shifted dense line.</summary>
internal static class DenseLine<T>
    where T : unmanaged
{
    [MethodImpl(Simd.Inline)]
    public static double Dot(ReadOnlySpan<T> line, double shift, ReadOnlySpan<double> vector) =>
        Simd.Sum(new DotLoop(line, shift, vector), line.Length);

    [MethodImpl(Simd.Inline)]
    public static double Weigh(ReadOnlySpan<T> line, double shift, double scale, ReadOnlySpan<double> weights) =>
        Simd.Sum(new WeighLoop(line, shift, scale, weights), line.Length);

    [MethodImpl(Simd.Inline)]
    public static void Add(
        ReadOnlySpan<T> line,
        double shift,
        double factor,
        ReadOnlySpan<double> weights,
        Span<double> vector
    ) => Simd.Sum(new AddLoop(line, shift, factor, weights, vector), line.Length);

    private readonly ref struct DotLoop(ReadOnlySpan<T> line, double shift, ReadOnlySpan<double> vector) : ILoop
    {
        private readonly ref T line = ref Simd.Start(line, line.Length);
        private readonly ref double vector = ref Simd.Start(vector, line.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => (V.Load(ref line, i) - V.Of(shift)) * V.Load(ref vector, i);
    }

    private readonly ref struct WeighLoop(
        ReadOnlySpan<T> line,
        double shift,
        double scale,
        ReadOnlySpan<double> weights
    ) : ILoop
    {
        private readonly ref T line = ref Simd.Start(line, line.Length);
        private readonly ref double weights = ref Simd.Start(weights, line.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V value = (V.Load(ref line, i) - V.Of(shift)) * V.Of(scale);
            return value * V.Load(ref weights, i) * value;
        }
    }

    private readonly ref struct AddLoop(
        ReadOnlySpan<T> line,
        double shift,
        double factor,
        ReadOnlySpan<double> weights,
        Span<double> vector
    ) : ILoop
    {
        private readonly ref T line = ref Simd.Start(line, line.Length);
        private readonly ref double weights = ref Simd.Start(weights, line.Length);
        private readonly ref double vector = ref Simd.Start(vector, line.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V scaled = (V.Load(ref line, i) - V.Of(shift)) * V.Of(factor);
            V.Store(V.Fma(scaled, V.Load(ref weights, i), V.Load(ref vector, i)), ref vector, i);
            return default;
        }
    }
}
