using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>Element-wise vector arithmetic. The first span sets the length.</summary>
internal static class Vectors
{
    /// <summary>
    /// Gives a list a new length and arbitrary contents. Its array grows with room to spare, and never shrinks.
    /// </summary>
    public static void Resize(ref ArraySegment<double> list, int length) =>
        list = new(list.Array!.Length < length ? new double[length + length / 2] : list.Array, 0, length);

    /// <summary>
    /// Entries examined without branches after each nonzero found. Nonzeros come in numbers, and such a stretch is
    /// cheaper than searching for each.
    /// </summary>
    private const int StretchLength = 16;

    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        ParallelLoop.Sum(new DotLoop(x, y), x.Length);

    public static double SquaredNorm(ReadOnlySpan<double> x) => Dot(x, x);

    public static double Norm(ReadOnlySpan<double> x) => Math.Sqrt(Dot(x, x));

    public static double Sum(ReadOnlySpan<double> x) => ParallelLoop.Sum(new SumLoop(x), x.Length);

    /// <summary>So many copies of a list, end to end. One copy is the list itself.</summary>
    public static double[] Repeat(double[] x, int copies)
    {
        if (copies == 1)
            return x;

        double[] repeated = new double[copies * x.Length];
        for (int k = 0; k < copies; k++)
            x.CopyTo(repeated, k * x.Length);
        return repeated;
    }

    /// <summary>The sum of x y z.</summary>
    public static double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z) =>
        ParallelLoop.Sum(new TripleLoop(x, y, z), x.Length);

    /// <summary>The sum of |x| y.</summary>
    public static double AbsDot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) =>
        ParallelLoop.Sum(new AbsDotLoop(x, y), x.Length);

    public static double MaxAbs(ReadOnlySpan<double> x) => Simd.Max(new AbsLoop(x), x.Length);

    /// <summary>The largest magnitude among the entries where the mask is not 0.</summary>
    public static double MaxAbs(ReadOnlySpan<double> x, ReadOnlySpan<double> mask) =>
        Simd.Max(new MaskedAbsLoop(x, mask), x.Length);

    /// <summary>Null if no entry is positive and finite.</summary>
    [MethodImpl(Simd.Hot)]
    public static double? LeastPositive(ReadOnlySpan<double> x)
    {
        double least = double.PositiveInfinity;
        foreach (double entry in x)
        {
            if (entry > 0 && entry < least)
                least = entry;
        }

        return double.IsFinite(least) ? least : null;
    }

    /// <summary>The least and the greatest entry.</summary>
    [MethodImpl(Simd.Hot)]
    public static (double Lowest, double Highest) Range(ReadOnlySpan<double> x)
    {
        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;
        foreach (double entry in x)
        {
            lowest = double.MinNative(lowest, entry);
            highest = double.MaxNative(highest, entry);
        }

        return (lowest, highest);
    }

    /// <summary>result = a x + b y, which may overwrite either. Returns the result's squared norm.</summary>
    public static double Combine(
        double a,
        ReadOnlySpan<double> x,
        double b,
        ReadOnlySpan<double> y,
        Span<double> result
    ) => ParallelLoop.Sum(new CombineLoop(a, x, b, y, result), x.Length);

    /// <summary>y += a x.</summary>
    public static void AddScaled(double a, ReadOnlySpan<double> x, Span<double> y) => Combine(a, x, 1, y, y);

    /// <summary>result = x - y. Returns the result's squared norm.</summary>
    public static double Subtract(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        Combine(1, x, -1, y, result);

    /// <summary>result = a x + constant.</summary>
    public static void Scale(double a, ReadOnlySpan<double> x, Span<double> result, double constant = 0) =>
        ParallelLoop.Sum(new ScaleLoop(a, x, result, constant), x.Length);

    /// <summary>result = |x|.</summary>
    public static void Magnitudes(ReadOnlySpan<double> x, Span<double> result) =>
        ParallelLoop.Sum(new MagnitudeLoop(x, result), x.Length);

    /// <summary>result = x y.</summary>
    public static void Multiply(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        ParallelLoop.Sum(new MultiplyLoop(x, y, result), x.Length);

    /// <summary>result += a x y.</summary>
    public static void AddProduct(double a, ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result) =>
        ParallelLoop.Sum(new AddProductLoop(a, x, y, result), x.Length);

    [MethodImpl(Simd.Hot)]
    public static void Gather(ReadOnlySpan<int> indices, ReadOnlySpan<double> source, Span<double> result)
    {
        for (int k = 0; k < indices.Length; k++)
            result[k] = source[indices[k]];
    }

    /// <summary>Writes the values at their indices, and leaves the other entries as they are.</summary>
    [MethodImpl(Simd.Hot)]
    public static void Place(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, Span<double> result)
    {
        for (int k = 0; k < indices.Length; k++)
            result[indices[k]] = values[k];
    }

    /// <summary>Writes the values at their indices, and zero everywhere else.</summary>
    public static void Scatter(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, Span<double> result)
    {
        result.Clear();
        Place(indices, values, result);
    }

    /// <summary>
    /// As <see cref="Scatter"/>, but into a new array, whose pages take no memory until they are written.
    /// </summary>
    public static double[] Expand(ReadOnlySpan<int> indices, ReadOnlySpan<double> values, int length)
    {
        double[] result = new double[length];
        Place(indices, values, result);
        return result;
    }

    /// <summary>How many of some indices, which ascend, are under a limit.</summary>
    public static int CountBelow(ReadOnlySpan<int> indices, int limit)
    {
        int found = indices.BinarySearch(limit);
        return found >= 0 ? found : ~found;
    }

    public static int CountNonzeros(ReadOnlySpan<double> x) => (int)ParallelLoop.Sum(new NonzeroLoop(x), x.Length);

    /// <summary>
    /// Lists the positions of the entries that are not 0, skipping runs of zeros at vector speed, and returns their
    /// number.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public static int ListNonzeros(ReadOnlySpan<double> x, Span<int> indices)
    {
        ReadOnlySpan<long> bits = MemoryMarshal.Cast<double, long>(x);
        int count = 0;
        int at = 0;
        while (at < x.Length)
        {
            int skipped = bits[at..].IndexOfAnyExcept(0);
            if (skipped < 0)
                break;

            at += skipped;
            int end = Math.Min(at + StretchLength, x.Length);
            for (; at < end; at++)
            {
                indices[count] = at;
                count += OneIfNonzero(bits[at]);
            }
        }

        return count;
    }

    /// <summary>Given a double's bits, 0 for a zero of either sign and otherwise 1. It takes no branch.</summary>
    [MethodImpl(Simd.Inline)]
    public static int OneIfNonzero(long bits) => bits << 1 != 0 ? 1 : 0;

    private readonly ref struct NonzeroLoop(ReadOnlySpan<double> x) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.IfZero(V.Load(ref x, i), default, V.Of(1));
    }

    private readonly ref struct SumLoop(ReadOnlySpan<double> x) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Load(ref x, i);
    }

    private readonly ref struct DotLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Load(ref x, i) * V.Load(ref y, i);
    }

    private readonly ref struct TripleLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z)
        : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);
        private readonly ref double z = ref Simd.Start(z, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Load(ref x, i) * V.Load(ref y, i) * V.Load(ref z, i);
    }

    private readonly ref struct AbsLoop(ReadOnlySpan<double> x) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Abs(V.Load(ref x, i));
    }

    private readonly ref struct MaskedAbsLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> mask) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double mask = ref Simd.Start(mask, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.IfZero(V.Load(ref mask, i), default, V.Abs(V.Load(ref x, i)));
    }

    private readonly ref struct AbsDotLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.Abs(V.Load(ref x, i)) * V.Load(ref y, i);
    }

    private readonly ref struct CombineLoop(
        double a,
        ReadOnlySpan<double> x,
        double b,
        ReadOnlySpan<double> y,
        Span<double> result
    ) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);
        private readonly ref double result = ref Simd.Start(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V value = V.Fma(V.Of(a), V.Load(ref x, i), V.Of(b) * V.Load(ref y, i));
            V.Store(value, ref result, i);
            return value * value;
        }
    }

    private readonly ref struct ScaleLoop(double a, ReadOnlySpan<double> x, Span<double> result, double constant)
        : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double result = ref Simd.Start(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(V.Fma(V.Of(a), V.Load(ref x, i), V.Of(constant)), ref result, i);
            return default;
        }
    }

    private readonly ref struct MagnitudeLoop(ReadOnlySpan<double> x, Span<double> result) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double result = ref Simd.Start<double>(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(V.Abs(V.Load(ref x, i)), ref result, i);
            return default;
        }
    }

    private readonly ref struct MultiplyLoop(ReadOnlySpan<double> x, ReadOnlySpan<double> y, Span<double> result)
        : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);
        private readonly ref double result = ref Simd.Start(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(V.Load(ref x, i) * V.Load(ref y, i), ref result, i);
            return default;
        }
    }

    private readonly ref struct AddProductLoop(
        double a,
        ReadOnlySpan<double> x,
        ReadOnlySpan<double> y,
        Span<double> result
    ) : ILoop
    {
        private readonly ref double x = ref Simd.Start(x, x.Length);
        private readonly ref double y = ref Simd.Start(y, x.Length);
        private readonly ref double result = ref Simd.Start(result, x.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V>
        {
            V.Store(V.Fma(V.Of(a) * V.Load(ref x, i), V.Load(ref y, i), V.Load(ref result, i)), ref result, i);
            return default;
        }
    }
}
