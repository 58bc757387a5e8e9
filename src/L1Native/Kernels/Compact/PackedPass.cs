using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// One pass over a vector with lines of <see cref="CompactDenseLines"/>: it adds one, multiplies by one, or does both.
/// Coordinate descent must take its lines in turn, so threads share each line's elements.
/// </summary>
internal readonly ref struct PackedPass : IParallelJob
{
    /// <summary>The least share that repays handing it to another thread.</summary>
    private const int WordsPerThread = 3000;

    /// <summary>More threads would wait on each other for longer than they work.</summary>
    private const int MostParts = 8;

    /// <summary>Parts are cut at whole cache lines, which also hold whole vectors.</summary>
    private const int WordsPerCacheLine = CacheLine.Bytes / sizeof(int);

    private readonly ReadOnlySpan<int> added;
    private readonly float factor;
    private readonly ReadOnlySpan<int> read;
    private readonly ref float vector;
    private readonly int half;

    /// <summary>Each part's inner product, on a cache line of its own.</summary>
    private readonly Span<double> sums;

    private PackedPass(
        ReadOnlySpan<int> added,
        double factor,
        ReadOnlySpan<int> read,
        ReadOnlySpan<float> vector,
        Span<double> sums
    )
    {
        this.added = added;
        this.factor = (float)factor;
        this.read = read;
        this.sums = sums;
        half = Math.Max(added.Length, read.Length);
        this.vector = ref Simd.Start(vector, 2 * half);
    }

    public static double Dot(in CompactLine line, ReadOnlySpan<float> vector) =>
        line.Unit * Compute(added: default, factor: 0, line.Words, vector);

    public static void Add(in CompactLine line, double factor, Span<float> vector) =>
        Compute(line.Words, factor * line.Unit, read: default, vector);

    public static double AddThenDot(in CompactLine added, double factor, in CompactLine line, Span<float> vector) =>
        line.Unit * Compute(added.Words, factor * added.Unit, line.Words, vector);

    [MethodImpl(Simd.Hot)]
    public void Run(int part, int parts)
    {
        (int from, int to) = ThreadTeam.Share(half, part, parts, WordsPerCacheLine);
        sums[part * CacheLine.Doubles] = RunOn(from, to);
    }

    [MethodImpl(Simd.Hot)]
    private static double Compute(
        ReadOnlySpan<int> added,
        double factor,
        ReadOnlySpan<int> read,
        ReadOnlySpan<float> vector
    )
    {
        int words = Math.Max(added.Length, read.Length);
        int parts = Math.Min(ThreadTeam.PartsFor(words, WordsPerThread), MostParts);
        if (parts == 1)
            return new PackedPass(added, factor, read, vector, sums: default).RunOn(0, words);

        using var sums = new Scratch(parts * CacheLine.Doubles);
        var pass = new PackedPass(added, factor, read, vector, sums.Span);
        ThreadTeam.Run(ref pass, parts);

        double sum = 0;
        for (int part = 0; part < parts; part++)
            sum += sums.Span[part * CacheLine.Doubles];
        return sum;
    }

    [MethodImpl(Simd.Inline)]
    public static Vector<float> Low(Vector<int> pair) => Vector.ConvertToSingle(pair << CompactDenseLines.HalfBits);

    [MethodImpl(Simd.Inline)]
    public static Vector<float> High(Vector<int> pair) =>
        Vector.ConvertToSingle(pair & new Vector<int>(~CompactDenseLines.LowHalf));

    [MethodImpl(Simd.Hot)]
    private double RunOn(int from, int to)
    {
        double sum = 0;
        for (; from < to; from += FloatVectors.Stretch)
        {
            int end = Math.Min(from + FloatVectors.Stretch, to);
            if (added.IsEmpty)
                sum += Stretch<No, Yes>(from, end);
            else
                sum += read.IsEmpty ? Stretch<Yes, No>(from, end) : Stretch<Yes, Yes>(from, end);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private float Stretch<TAdds, TReads>(int from, int to)
        where TAdds : struct, ISwitch
        where TReads : struct, ISwitch
    {
        ref int addedWords = ref MemoryMarshal.GetReference(added);
        ref int readWords = ref MemoryMarshal.GetReference(read);
        ref float first = ref vector;
        ref float second = ref Unsafe.Add(ref vector, half);
        var factors = new Vector<float>(factor);
        Vector<float> lows = default;
        Vector<float> highs = default;
        for (nuint i = (nuint)from; i < (nuint)to; i += (nuint)Vector<int>.Count)
        {
            Vector<float> low = Vector.LoadUnsafe(ref first, i);
            Vector<float> high = Vector.LoadUnsafe(ref second, i);
            if (TAdds.IsOn)
            {
                Vector<int> pair = Vector.LoadUnsafe(ref addedWords, i);
                low = Vector.MultiplyAddEstimate(Low(pair), factors, low);
                high = Vector.MultiplyAddEstimate(High(pair), factors, high);
                low.StoreUnsafe(ref first, i);
                high.StoreUnsafe(ref second, i);
            }

            if (TReads.IsOn)
            {
                Prefetch.Ahead(ref Unsafe.Add(ref readWords, i));
                Vector<int> pair = Vector.LoadUnsafe(ref readWords, i);
                lows = Vector.MultiplyAddEstimate(Low(pair), low, lows);
                highs = Vector.MultiplyAddEstimate(High(pair), high, highs);
            }
        }

        return Vector.Sum(lows + highs);
    }

    /// <summary>A choice as a type, so that the JIT drops the branches on it.</summary>
    private interface ISwitch
    {
        static abstract bool IsOn { get; }
    }

    private readonly struct Yes : ISwitch
    {
        public static bool IsOn => true;
    }

    private readonly struct No : ISwitch
    {
        public static bool IsOn => false;
    }
}
