namespace L1Native.Kernels;

/// <summary>Matrix-vector products on a BLAS, by one call for each run of neighbouring lines. A run stays within a block, so its sizes fit 32 bits.</summary>
internal static unsafe class NativeProducts
{
    /// <summary>A BLAS could only widen floats or subtract shifts in a copy, which costs more than the product.</summary>
    public static bool Suit<T>(Shifts shifts, double entries) =>
        typeof(T) == typeof(double) && shifts.PerLine.IsEmpty && shifts.PerElement.IsEmpty && Backend.IsNative(DenseOperation.Product, entries);

    /// <summary>result[k] = line k . vector, for k in a range.</summary>
    public static void Dot<T>(DenseStore<T> store, ReadOnlySpan<int> lines, int from, int to, ReadOnlySpan<double> vector, Span<double> result)
        where T : unmanaged
    {
        for (int k = from, count; k < to; k += count)
        {
            count = RunLength(store, lines, k, to);
            fixed (T* matrix = store.Line(lines.IsEmpty ? k : lines[k]))
            fixed (double* x = vector[..store.Length], y = result.Slice(k, count))
            {
                new Span<double>(y, count).Clear();
                Backend.Library.AddProduct(transpose: true, store.Length, count, (double*)matrix, store.Length, x, y);
            }
        }
    }

    /// <summary>result += coefficients[k] * line k from its element <paramref name="offset"/> on, for k in a range.</summary>
    public static void Add<T>(DenseStore<T> store, ReadOnlySpan<int> lines, int from, int to, ReadOnlySpan<double> coefficients, int offset, Span<double> result)
        where T : unmanaged
    {
        for (int k = from, nextZero = from, count; k < to && !result.IsEmpty; k += Math.Max(1, count))
        {
            for (nextZero = Math.Max(nextZero, k); nextZero < to && coefficients[nextZero] != 0;) nextZero++;
            count = nextZero == k ? 0 : RunLength(store, lines, k, nextZero);
            if (count == 0) continue;
            fixed (T* matrix = store.Line(lines.IsEmpty ? k : lines[k]).Slice(offset, result.Length))
            fixed (double* x = coefficients.Slice(k, count), y = result)
            {
                Backend.Library.AddProduct(transpose: false, result.Length, count, (double*)matrix, store.Length, x, y);
            }
        }
    }

    private static int RunLength<T>(DenseStore<T> store, ReadOnlySpan<int> lines, int k, int to) where T : unmanaged
    {
        int first = lines.IsEmpty ? k : lines[k], most = Math.Min(to - k, store.Starts[LineStore.BlockOf(store.Starts, first) + 1] - first);
        if (lines.IsEmpty) return most;
        int count = 1;
        while (count < most && lines[k + count] == first + count) count++;
        return count;
    }
}
