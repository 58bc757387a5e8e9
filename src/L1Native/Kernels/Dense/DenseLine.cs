using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The inner product of one shifted dense line.</summary>
internal static class DenseLine<T>
    where T : unmanaged
{
    [MethodImpl(Simd.Inline)]
    public static double Dot(ReadOnlySpan<T> line, double shift, ReadOnlySpan<double> vector) =>
        Simd.Sum(new DotLoop(line, shift, vector), line.Length);

    private readonly ref struct DotLoop(ReadOnlySpan<T> line, double shift, ReadOnlySpan<double> vector) : ILoop
    {
        private readonly ref T line = ref Simd.Start(line, line.Length);
        private readonly ref double vector = ref Simd.Start(vector, line.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => (V.Load(ref line, i) - V.Of(shift)) * V.Load(ref vector, i);
    }
}
