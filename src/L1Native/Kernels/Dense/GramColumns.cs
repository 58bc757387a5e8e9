using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// The columns of a dense Gram matrix, padded to groups of eight, and the copying of some of their rows into strips.
/// Column k is (stored column sources[k] - centres[k]) * scales[k] + constants[k], where ones and padding have scale 0.
/// </summary>
internal readonly ref struct GramColumns<T> where T : unmanaged
{
    private readonly DenseStore<T> store;
    private readonly Span<int> sources;
    private readonly Span<double> centres, scales, constants;

    /// <summary>Puts <paramref name="lead"/> columns of padding first. <paramref name="memory"/> has four doubles a padded column.</summary>
    [MethodImpl(Simd.Hot)]
    public GramColumns(DenseStore<T> store, ReadOnlySpan<ColumnTerm> terms, int lead, Span<double> memory)
    {
        int count = memory.Length / 4;
        memory.Clear();
        this.store = store;
        sources = MemoryMarshal.Cast<double, int>(memory)[..count];
        centres = memory.Slice(count, count);
        scales = memory.Slice(2 * count, count);
        constants = memory[(3 * count)..];

        // Padding reads a column that is read anyway, so that it brings in no NaN from elsewhere.
        int borrowed = 0;
        foreach (ColumnTerm term in terms) borrowed = term.IsStored ? term.Source : borrowed;
        sources.Fill(borrowed);
        for (int k = 0; k < terms.Length; k++)
        {
            if (terms[k].IsStored) (sources[lead + k], centres[lead + k], scales[lead + k]) = (terms[k].Source, terms[k].Centre, terms[k].Scale);
            else constants[lead + k] = -terms[k].Centre * terms[k].Scale;
        }
    }

    /// <summary>Copies at least one vector's worth of consecutive rows of the first columns, from column-major storage.</summary>
    [MethodImpl(Simd.Hot)]
    public void Transpose<V>(int columns, int firstRow, int rows, Strips strips) where V : struct, ISimd<V>
    {
        var cursor = new LineCursor<T>(store);
        nint stride = strips.Width, last = rows - V.Width;
        for (int k = 0; k < columns; k += 8)
        {
            ref T a0 = ref cursor.Find(sources[k]), a1 = ref cursor.Find(sources[k + 1]), a2 = ref cursor.Find(sources[k + 2]);
            ref T a3 = ref cursor.Find(sources[k + 3]), a4 = ref cursor.Find(sources[k + 4]), a5 = ref cursor.Find(sources[k + 5]);
            ref T a6 = ref cursor.Find(sources[k + 6]), a7 = ref cursor.Find(sources[k + 7]);
            ref double top = ref strips.Top(k);
            for (nint step = 0; step < rows; step += V.Width)
            {
                nint row = step < last ? step : last, i = firstRow + row;
                V x0 = V.Load(ref a0, i), x1 = V.Load(ref a1, i), x2 = V.Load(ref a2, i), x3 = V.Load(ref a3, i);
                V x4 = V.Load(ref a4, i), x5 = V.Load(ref a5, i), x6 = V.Load(ref a6, i), x7 = V.Load(ref a7, i);

                // Three perfect shuffles interleave eight sequences, at any vector width.
                for (int round = 0; round < 3; round++)
                {
                    (x0, x1, x2, x3, x4, x5, x6, x7) = (V.ZipLow(x0, x4), V.ZipHigh(x0, x4), V.ZipLow(x1, x5), V.ZipHigh(x1, x5),
                        V.ZipLow(x2, x6), V.ZipHigh(x2, x6), V.ZipLow(x3, x7), V.ZipHigh(x3, x7));
                }

                ref double target = ref Unsafe.Add(ref top, row * stride);
                V.Store(x0, ref target, 0);
                V.Store(x1, ref target, V.Width / 8 * stride + V.Width % 8);
                V.Store(x2, ref target, 2 * V.Width / 8 * stride + 2 * V.Width % 8);
                V.Store(x3, ref target, 3 * V.Width / 8 * stride + 3 * V.Width % 8);
                V.Store(x4, ref target, 4 * V.Width / 8 * stride + 4 * V.Width % 8);
                V.Store(x5, ref target, 5 * V.Width / 8 * stride + 5 * V.Width % 8);
                V.Store(x6, ref target, 6 * V.Width / 8 * stride + 6 * V.Width % 8);
                V.Store(x7, ref target, 7 * V.Width / 8 * stride + 7 * V.Width % 8);
            }

            Standardise<V>(k, rows, strips);
        }
    }

    /// <summary>Copies chosen rows of the first columns, from row-major storage.</summary>
    [MethodImpl(Simd.Hot)]
    public void Gather<V>(int columns, scoped ReadOnlySpan<int> rows, Strips strips) where V : struct, ISimd<V>
    {
        var cursor = new LineCursor<T>(store);
        nint stride = strips.Width;
        ReadOnlySpan<int> chosen = sources[..columns];
        for (int r0 = 0; r0 < rows.Length; r0 += 4)
        {
            int r1 = Math.Min(r0 + 1, rows.Length - 1), r2 = Math.Min(r0 + 2, rows.Length - 1), r3 = Math.Min(r0 + 3, rows.Length - 1);
            ref T a0 = ref cursor.Find(rows[r0]), a1 = ref cursor.Find(rows[r1]), a2 = ref cursor.Find(rows[r2]), a3 = ref cursor.Find(rows[r3]);
            for (int k = 0; k < columns; k += strips.Width)
            {
                ref double target = ref Unsafe.Add(ref strips.Top(k), r0 * stride);
                foreach (nint source in chosen.Slice(k, Math.Min(strips.Width, columns - k)))
                {
                    target = Scalar.Load(ref a0, source).Raw;
                    Unsafe.Add(ref target, stride) = Scalar.Load(ref a1, source).Raw;
                    Unsafe.Add(ref target, 2 * stride) = Scalar.Load(ref a2, source).Raw;
                    Unsafe.Add(ref target, 3 * stride) = Scalar.Load(ref a3, source).Raw;
                    target = ref Unsafe.Add(ref target, 1);
                }
            }
        }

        for (int k = 0; k < columns; k += 8) Standardise<V>(k, rows.Length, strips);
    }

    [MethodImpl(Simd.Hot)]
    private void Standardise<V>(int first, int rows, Strips strips) where V : struct, ISimd<V>
    {
        nint stride = strips.Width;
        for (int k = first; k < first + 8; k += V.Width)
        {
            V centre = V.Load(ref centres[k], 0), scale = V.Load(ref scales[k], 0), constant = V.Load(ref constants[k], 0);
            ref double top = ref strips.Top(k);
            for (nint at = 0; at < rows * stride; at += stride) V.Store(V.Fma(V.Load(ref top, at) - centre, scale, constant), ref top, at);
        }
    }
}
