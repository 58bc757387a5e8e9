using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Arithmetic on single-precision vectors from <see cref="Allocate"/>, which pads them so that no loop has a ragged
/// end.
/// </summary>
internal static class FloatVectors
{
    /// <summary>Four of the widest vectors. Both halves of a padded length are then whole pairs of vectors.</summary>
    private const int Multiple = 64;

    /// <summary>The terms that a sum takes in single precision before it moves on in double.</summary>
    public const int Stretch = 8192;

    /// <summary>There is always some padding, where a sparse line's own padding can point.</summary>
    public static int PaddedLength(int length) => Tiles.RoundUp(length + 1, Multiple);

    public static ArraySegment<float> Allocate(int length) => AlignedBuffer.BorrowZeros<float>(PaddedLength(length));

    [MethodImpl(Simd.Hot)]
    public static double Dot(ReadOnlySpan<float> x, ReadOnlySpan<float> y)
    {
        ReadOnlySpan<Vector<float>> left = Whole(x);
        ReadOnlySpan<Vector<float>> right = Whole(y)[..left.Length];
        double sum = 0;
        for (int from = 0; from < left.Length; from += Stretch)
        {
            Vector<float> even = default;
            Vector<float> odd = default;
            int to = Math.Min(from + Stretch, left.Length);
            for (int i = from; i < to; i += 2)
            {
                even = Vector.MultiplyAddEstimate(left[i], right[i], even);
                odd = Vector.MultiplyAddEstimate(left[i + 1], right[i + 1], odd);
            }

            sum += Vector.Sum(even + odd);
        }

        return sum;
    }

    /// <summary>result = a x + y, which may overwrite either.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Combine(double a, ReadOnlySpan<float> x, ReadOnlySpan<float> y, Span<float> result)
    {
        ReadOnlySpan<Vector<float>> scaled = Whole(x);
        ReadOnlySpan<Vector<float>> added = Whole(y)[..scaled.Length];
        Span<Vector<float>> sums = MemoryMarshal.Cast<float, Vector<float>>(result)[..scaled.Length];
        var factor = new Vector<float>((float)a);
        for (int i = 0; i < scaled.Length; i++)
            sums[i] = Vector.MultiplyAddEstimate(factor, scaled[i], added[i]);
    }

    /// <summary>y += a x.</summary>
    public static void AddScaled(double a, ReadOnlySpan<float> x, Span<float> y)
    {
        if (a != 0)
            Combine(a, x, y, y);
    }

    /// <summary>result = a x, rounded to single precision. The result's padding is left as it is.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Narrow(double a, ReadOnlySpan<double> x, Span<float> result)
    {
        int width = Vector<double>.Count;
        int i = 0;
        for (; i + 2 * width <= x.Length; i += 2 * width)
            Vector.Narrow(a * new Vector<double>(x[i..]), a * new Vector<double>(x[(i + width)..])).CopyTo(result[i..]);
        for (; i < x.Length; i++)
            result[i] = (float)(a * x[i]);
    }

    /// <summary>result = a x, in double precision and without the padding.</summary>
    public static void Widen(double a, ReadOnlySpan<float> x, Span<double> result) =>
        Simd.Sum(new WidenLoop(a, x, result), result.Length);

    [MethodImpl(Simd.Inline)]
    private static ReadOnlySpan<Vector<float>> Whole(ReadOnlySpan<float> x) =>
        MemoryMarshal.Cast<float, Vector<float>>(x);

    private readonly ref struct WidenLoop(double a, ReadOnlySpan<float> x, Span<double> result) : ILoop
    {
        private readonly ref float x = ref Simd.Start(x, result.Length);
        private readonly ref double result = ref Simd.Start<double>(result, result.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(V.Of(a) * V.Load(ref x, i), ref result, i);
            return default;
        }
    }
}
