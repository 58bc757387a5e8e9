using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Element-wise loops that are long enough to share between threads.</summary>
internal static class ParallelLoop
{
    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int ElementsPerThread = 16_000;

    /// <inheritdoc cref="Simd.Sum{TLoop}(TLoop, int)"/>
    [MethodImpl(Simd.Inline)]
    public static double Sum<TLoop>(TLoop loop, int length)
        where TLoop : ILoop, allows ref struct =>
        length < 2 * ElementsPerThread ? Simd.Sum(loop, length) : SumInParts(loop, length);

    private static double SumInParts<TLoop>(TLoop loop, int length)
        where TLoop : ILoop, allows ref struct
    {
        int parts = ThreadTeam.PartsFor(length, ElementsPerThread);
        if (parts == 1)
            return Simd.Sum(loop, length);

        using var sums = new Scratch(parts);
        var job = new Job<TLoop>(loop, length, sums.Span);
        ThreadTeam.Run(ref job, parts);
        return Vectors.Sum(sums.Span);
    }

    private readonly ref struct Job<TLoop>(TLoop loop, int length, Span<double> sums) : IParallelJob
        where TLoop : ILoop, allows ref struct
    {
        private readonly TLoop loop = loop;
        private readonly Span<double> sums = sums;

        public void Run(int part, int parts)
        {
            (int from, int to) = ThreadTeam.Share(length, part, parts);
            sums[part] = Simd.Sum(new Shifted<TLoop>(loop, from), to - from);
        }
    }

    /// <summary>The same loop, starting at a later element.</summary>
    private ref struct Shifted<TLoop>(TLoop loop, nint from) : ILoop
        where TLoop : ILoop, allows ref struct
    {
        private TLoop loop = loop;

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => loop.At<V>(i + from);
    }
}
