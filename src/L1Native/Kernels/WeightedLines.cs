using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Lines under fixed weights, as coordinate descent uses them. Line k is weighed once, in order, before any other use.</summary>
internal interface IWeightedLines
{
    /// <summary>The weighted sums of the entries (line - shift) scale, and of their squares.</summary>
    (double Sum, double Squares) Weigh(int k, int line, double shift, double scale);

    double Dot(int line, double shift, Span<double> vector);

    /// <summary>vector += factor * weights * (line - shift).</summary>
    void Add(int k, int line, double shift, double factor, Span<double> vector);
}

/// <summary>Any store's lines, read in place.</summary>
internal readonly struct StoredWeightedLines(LineStore store, double[] weights) : IWeightedLines
{
    public (double Sum, double Squares) Weigh(int k, int line, double shift, double scale) =>
        (scale * store.DotLine(line, shift, weights), store.WeighLine(line, shift, scale, weights));

    public double Dot(int line, double shift, Span<double> vector) => store.DotLine(line, shift, vector);

    public void Add(int k, int line, double shift, double factor, Span<double> vector) =>
        store.AddLine(line, shift, factor, weights, vector);
}

/// <summary>
/// Sparse lines with each entry's weighted value kept in <paramref name="weighted"/>, from <paramref name="starts"/>[k] on for line k.
/// That spares every update a cache miss on the weights.
/// </summary>
internal readonly struct SparseWeightedLines(SparseStore store, double[] weights, double[] weighted, int[] starts)
    : IWeightedLines
{
    [MethodImpl(Simd.Inline)]
    public (double Sum, double Squares) Weigh(int k, int line, double shift, double scale)
    {
        SparseLine entries = store.Line(line);
        Span<double> kept = weighted.AsSpan(starts[k], entries.Indices.Length);
        ref double w = ref Simd.Start<double>(weights, store.Length);
        double sum = 0,
            squares = 0;
        for (int e = 0; e < kept.Length; e++)
        {
            double value = entries.Values[e] - shift,
                product = kept[e] = value * Unsafe.Add(ref w, entries.Indices[e]);
            sum += product;
            squares += product * scale * (value * scale);
        }

        return (sum * scale, squares);
    }

    [MethodImpl(Simd.Inline)]
    public double Dot(int line, double shift, Span<double> vector) =>
        SparseLines.Dot(store.Line(line), shift, ref Simd.Start<double>(vector, store.Length));

    [MethodImpl(Simd.Inline)]
    public void Add(int k, int line, double shift, double factor, Span<double> vector)
    {
        ReadOnlySpan<int> indices = store.Line(line).Indices;
        SparseLines.Add(
            new(indices, weighted.AsSpan(starts[k], indices.Length)),
            factor,
            ref Simd.Start<double>(vector, store.Length)
        );
    }
}
