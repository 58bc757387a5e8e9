namespace L1Native.Kernels;

/// <summary>
/// Matrix-vector products on a BLAS, by one call for each run of neighbouring lines. A run stays within a block, so its
/// sizes fit 32 bits. Vectors go through aligned copies, since MKL rounds differently as their addresses change.
/// </summary>
internal static unsafe class NativeProducts
{
    /// <summary>
    /// A BLAS could only widen floats or subtract shifts in a copy of the matrix, which costs more than the product.
    /// </summary>
    public static bool Suit<T>(Shifts shifts, double entries) =>
        typeof(T) == typeof(double)
        && shifts.PerLine.IsEmpty
        && shifts.PerElement.IsEmpty
        && Backend.IsNative(NativeOperation.Product, entries);

    /// <summary>result[k] = line k . vector, for k in a range.</summary>
    public static void Dot<T>(
        DenseStore<T> store,
        ReadOnlySpan<int> lines,
        int from,
        int to,
        ReadOnlySpan<double> vector,
        Span<double> result
    )
        where T : unmanaged
    {
        using Scratch x = new(store.Length);
        using Scratch y = new(to - from);
        vector.CopyTo(x.Span);
        y.Span.Clear();

        int k = from;
        while (k < to)
        {
            int count = RunLength(store, lines, k, to);
            fixed (T* matrix = store.Line(LineStore.Chosen(lines, k)))
            {
                Backend.Library.AddProduct(
                    transpose: true,
                    store.Length,
                    count,
                    (double*)matrix,
                    store.Length,
                    x.Start,
                    y.Start + (k - from)
                );
            }

            k += count;
        }

        y.Span.CopyTo(result[from..]);
    }

    /// <summary>
    /// result = the sum of coefficients[k] * line k from its element <paramref name="offset"/> on, for k in a range.
    /// </summary>
    public static void Sum<T>(
        DenseStore<T> store,
        ReadOnlySpan<int> lines,
        int from,
        int to,
        ReadOnlySpan<double> coefficients,
        int offset,
        Span<double> result
    )
        where T : unmanaged
    {
        if (result.IsEmpty)
            return;

        using Scratch x = new(to - from);
        using Scratch y = new(result.Length);
        coefficients[from..to].CopyTo(x.Span);
        y.Span.Clear();

        int k = from;
        int nextZero = from;
        while (k < to)
        {
            if (coefficients[k] == 0)
            {
                k++;
                continue;
            }

            // A run also ends at a zero coefficient, whose line need not be read.
            nextZero = Math.Max(nextZero, k);
            while (nextZero < to && coefficients[nextZero] != 0)
                nextZero++;
            int count = RunLength(store, lines, k, nextZero);

            fixed (T* matrix = store.Line(LineStore.Chosen(lines, k)).Slice(offset, result.Length))
            {
                Backend.Library.AddProduct(
                    transpose: false,
                    result.Length,
                    count,
                    (double*)matrix,
                    store.Length,
                    x.Start + (k - from),
                    y.Start
                );
            }

            k += count;
        }

        y.Span.CopyTo(result);
    }

    /// <summary>How many of the chosen lines from position k on lie one after another in memory.</summary>
    private static int RunLength<T>(DenseStore<T> store, ReadOnlySpan<int> lines, int k, int to)
        where T : unmanaged
    {
        int first = LineStore.Chosen(lines, k);
        int blockEnd = store.Starts[LineStore.BlockOf(store.Starts, first) + 1];
        int most = Math.Min(to - k, blockEnd - first);
        if (lines.IsEmpty)
            return most;

        int count = 1;
        while (count < most && lines[k + count] == first + count)
            count++;
        return count;
    }
}
