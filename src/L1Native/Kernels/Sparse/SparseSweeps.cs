using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Rows of a sparse Gram matrix, eight at a time: their columns are written side by side into a dense table, and each
/// entry of the columns before them then adds one row of that table.
/// </summary>
internal ref struct SparseSweeps(
    SparseStore store,
    ReadOnlySpan<ColumnTerm> terms,
    int from,
    ReadOnlySpan<double> shifts,
    ReadOnlySpan<double> weights,
    Span<double> gram,
    int stride
) : IParallelJob, IKernel
{
    /// <summary>
    /// Rows of the result in one sweep. A row of the table is then one cache line, and whole vectors.
    /// </summary>
    public const int Height = 8;

    /// <summary>The most rows of data, which keeps a thread's table within 16 MB.</summary>
    public const int MostRows = 1 << 18;

    private readonly ReadOnlySpan<ColumnTerm> terms = terms;
    private readonly ReadOnlySpan<double> shifts = shifts;
    private readonly ReadOnlySpan<double> weights = weights;
    private readonly Span<double> gram = gram;
    private int part;
    private int parts;

    public readonly void Run(int part, int parts)
    {
        SparseSweeps share = this with { part = part, parts = parts };
        Simd.Run(ref share);
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Run<V>()
        where V : struct, ISimd<V>
    {
        using var scratch = new Scratch(Height + Height * weights.Length);
        Span<double> products = scratch.Span[..Height];
        Span<double> table = scratch.Span[Height..];
        table.Clear();

        // The parts take the sweeps in turn, which evens out the triangle.
        var cursor = new SparseCursor(store);
        for (int first = from + Height * part; first < terms.Length; first += Height * parts)
        {
            int end = Math.Min(first + Height, terms.Length);
            for (int i = first; i < end; i++)
                Write(ref cursor, i, terms[i].Scale, table[(i - first)..]);

            for (int j = 0; j < end; j++)
            {
                if (!terms[j].IsStored)
                    continue;

                SparseLine line = cursor.Find(terms[j].Source);
                Interruption.CountEntries(line.Indices.Length);
                Multiply<V>(line, shifts[j], ref table[0], ref products[0]);
                for (int i = Math.Max(first, j); i < end; i++)
                    gram[i * stride + j] = products[i - first] * terms[j].Scale;
            }

            // Writing zeros over the same entries is quicker than clearing the table.
            for (int i = first; i < end; i++)
                Write(ref cursor, i, scale: 0, table[(i - first)..]);
        }
    }

    /// <summary>
    /// The products of a shifted line with each column of the table, summed in two independent chains.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Multiply<V>(SparseLine line, double shift, ref double table, ref double products)
        where V : struct, ISimd<V>
    {
        ReadOnlySpan<int> rows = line.Indices;
        ref double values = ref Simd.Start(line.Values, rows.Length);
        for (nint lane = 0; lane < Height; lane += V.Width)
        {
            V even = default;
            V odd = default;
            int e = 0;
            for (; e + 1 < rows.Length; e += 2)
            {
                V first = V.Of(Unsafe.Add(ref values, e) - shift);
                even = V.Fma(first, V.Load(ref table, Height * rows[e] + lane), even);
                V second = V.Of(Unsafe.Add(ref values, e + 1) - shift);
                odd = V.Fma(second, V.Load(ref table, Height * rows[e + 1] + lane), odd);
            }

            if (e < rows.Length)
                even = V.Fma(V.Of(Unsafe.Add(ref values, e) - shift), V.Load(ref table, Height * rows[e] + lane), even);
            V.Store(even + odd, ref products, lane);
        }
    }

    /// <summary>Writes a term's weighted entries down the first column of <paramref name="table"/>.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Write(scoped ref SparseCursor cursor, int term, double scale, Span<double> table)
    {
        if (!terms[term].IsStored)
            return;
        SparseLine line = cursor.Find(terms[term].Source);
        double shift = shifts[term];
        for (int e = 0; e < line.Indices.Length; e++)
            table[Height * line.Indices[e]] = (line.Values[e] - shift) * scale * weights[line.Indices[e]];
    }
}
