using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// A block of rows, cut into strips of <see cref="Width"/> columns that each lie row after row: the order in which a
/// tile reads them.
/// </summary>
internal readonly ref struct Strips(Span<double> memory, int width, int depth)
{
    private readonly Span<double> memory = memory;

    /// <summary>The distance between a strip's rows.</summary>
    public int Width { get; } = width;

    /// <summary>
    /// The doubles needed. A spare cache line after each strip keeps the strips out of each other's cache sets.
    /// </summary>
    public static int Size(int columns, int width, int depth) =>
        checked((columns + width - 1) / width * Pitch(width, depth));

    /// <summary>A column's entry in the first row.</summary>
    [MethodImpl(Simd.Inline)]
    public ref double Top(int column) => ref memory[column / Width * Pitch(Width, depth) + column % Width];

    /// <summary>target[p, j] = factors[p] source[p, j], for eight columns.</summary>
    [MethodImpl(Simd.Inline)]
    public static void CopyEight<V>(
        ref double source,
        nint sourceStride,
        ReadOnlySpan<double> factors,
        ref double target,
        nint targetStride
    )
        where V : struct, ISimd<V>
    {
        foreach (double factor in factors)
        {
            for (nint j = 0; j < Tiles.Height; j += V.Width)
                V.Store(V.Of(factor) * V.Load(ref source, j), ref target, j);
            source = ref Unsafe.Add(ref source, sourceStride);
            target = ref Unsafe.Add(ref target, targetStride);
        }
    }

    private static int Pitch(int width, int depth) => width * depth + CacheLine.Doubles;
}
