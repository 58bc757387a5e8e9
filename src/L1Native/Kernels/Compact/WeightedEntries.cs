using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Of some weighted entries: their inner product with the root weights, squared norm and largest size.
/// </summary>
internal readonly record struct WeightedSums(double Sum, double Squares, double Largest);

internal static class WeightedEntries
{
    /// <summary>Writes roots * (line - shift) * scale over some elements of a dense line, and measures that.</summary>
    public static WeightedSums Write(
        LineStore store,
        int line,
        Range elements,
        double shift,
        double scale,
        ReadOnlySpan<double> roots,
        Span<double> entries
    )
    {
        if (store is DenseStore<float> singles)
            return WeightedEntries<float>.Write(singles.Line(line)[elements], shift, scale, roots, entries);
        if (store is DenseStore<double> doubles)
            return WeightedEntries<double>.Write(doubles.Line(line)[elements], shift, scale, roots, entries);

        (int first, int count) = elements.GetOffsetAndLength(store.Length);
        ((InteractionStore)store).Write(line, first, entries[..count]);
        return WeightedEntries<double>.Write(entries[..count], shift, scale, roots, entries);
    }
}

/// <summary>The one pass that does so.</summary>
internal ref struct WeightedEntries<T> : IKernel
    where T : unmanaged
{
    private ReadOnlySpan<T> line;
    private ReadOnlySpan<double> roots;
    private Span<double> entries;
    private double shift;
    private double scale;
    private WeightedSums sums;

    public static WeightedSums Write(
        ReadOnlySpan<T> line,
        double shift,
        double scale,
        ReadOnlySpan<double> roots,
        Span<double> entries
    )
    {
        var kernel = new WeightedEntries<T>
        {
            line = line,
            roots = roots,
            entries = entries,
            shift = shift,
            scale = scale,
        };
        Simd.Run(ref kernel);
        return kernel.sums;
    }

    public void Run<V>()
        where V : struct, ISimd<V>
    {
        int whole = line.Length / V.Width * V.Width;
        WeightedSums body = Write<V>(0, whole);
        WeightedSums end = Write<Scalar>(whole, line.Length);
        sums = new(body.Sum + end.Sum, body.Squares + end.Squares, Math.Max(body.Largest, end.Largest));
    }

    [MethodImpl(Simd.Hot)]
    private readonly WeightedSums Write<V>(nint from, nint to)
        where V : struct, ISimd<V>
    {
        ref T source = ref Simd.Start(line, line.Length);
        ref double root = ref Simd.Start(roots, line.Length);
        ref double target = ref Simd.Start<double>(entries, line.Length);
        V shifts = V.Of(shift);
        V scales = V.Of(scale);
        V sum = default;
        V squares = default;
        V largest = default;
        for (nint i = from; i < to; i += V.Width)
        {
            Prefetch.Ahead(ref Unsafe.Add(ref source, i));
            V weight = V.Load(ref root, i);
            V entry = (V.Load(ref source, i) - shifts) * (weight * scales);
            V.Store(entry, ref target, i);
            sum = V.Fma(entry, weight, sum);
            squares = V.Fma(entry, entry, squares);
            largest = V.Max(largest, V.Abs(entry));
        }

        Span<double> lanes = stackalloc double[Simd.MaxWidth];
        V.Store(largest, ref lanes[0], 0);
        return new(V.Sum(sum), V.Sum(squares), LargestOf(lanes));
    }

    [MethodImpl(Simd.Inline)]
    private static double LargestOf(ReadOnlySpan<double> lanes)
    {
        double largest = 0;
        foreach (double lane in lanes)
            largest = double.MaxNative(largest, lane);
        return largest;
    }
}
