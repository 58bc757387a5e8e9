using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// The columns of a dense Gram matrix, padded to groups of eight, and the copying of some of their rows into strips.
/// Column k is (stored column sources[k] - centres[k]) * scales[k] + constants[k], where ones and padding have scale 0.
/// </summary>
internal readonly ref struct GramColumns<T>
    where T : unmanaged
{
    /// <summary>The working memory for a padded column: its source, centre, scale and constant.</summary>
    public const int DoublesPerColumn = 4;

    /// <summary>Rows gathered together, which share the reading of each column's position.</summary>
    private const int RowsAtOnce = 4;

    /// <summary>So many perfect shuffles interleave a group's eight lines, at any vector width.</summary>
    private const int ShuffleRounds = 3;

    private readonly DenseStore<T> store;
    private readonly Span<int> sources;
    private readonly Span<double> centres;
    private readonly Span<double> scales;
    private readonly Span<double> constants;

    /// <summary>Puts <paramref name="lead"/> columns of padding first.</summary>
    [MethodImpl(Simd.Hot)]
    public GramColumns(DenseStore<T> store, ReadOnlySpan<ColumnTerm> terms, int lead, Span<double> memory)
    {
        int count = memory.Length / DoublesPerColumn;
        memory.Clear();
        this.store = store;
        sources = MemoryMarshal.Cast<double, int>(memory)[..count];
        centres = memory.Slice(count, count);
        scales = memory.Slice(2 * count, count);
        constants = memory[(3 * count)..];

        sources.Fill(SourceForPadding(terms));
        for (int k = 0; k < terms.Length; k++)
        {
            ColumnTerm term = terms[k];
            if (term.IsStored)
            {
                sources[lead + k] = term.Source;
                centres[lead + k] = term.Centre;
                scales[lead + k] = term.Scale;
            }
            else
            {
                constants[lead + k] = -term.Centre * term.Scale;
            }
        }
    }

    /// <summary>
    /// Copies at least one vector's worth of consecutive rows of the first columns, from column-major storage.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    public void Transpose<V>(int columns, int firstRow, int rows, Strips strips)
        where V : struct, ISimd<V>
    {
        LineGroup<T> group = default;
        for (int k = 0; k < columns; k += LineGroup.Size)
        {
            for (int s = 0; s < LineGroup.Size; s++)
                group.At(s).MoveTo(store, sources[k + s], firstRow);
            Interleave<V>(ref group, rows, ref strips.Top(k), strips.Width);
            Standardise<V>(k, rows, strips);
        }
    }

    /// <summary>Copies chosen rows of the first columns, from row-major storage.</summary>
    [MethodImpl(Simd.Hot)]
    public void Gather<V>(int columns, scoped ReadOnlySpan<int> rows, Strips strips)
        where V : struct, ISimd<V>
    {
        LineGroup<T> group = default;
        for (int row = 0; row < rows.Length; row += RowsAtOnce)
        {
            // Past the end of the list, the last row stands in.
            for (int s = 0; s < RowsAtOnce; s++)
                group.At(s).MoveTo(store, rows[Math.Min(row + s, rows.Length - 1)]);
            for (int k = 0; k < columns; k += strips.Width)
            {
                ReadOnlySpan<int> chosen = sources.Slice(k, Math.Min(strips.Width, columns - k));
                GatherFour(ref group, chosen, ref Unsafe.Add(ref strips.Top(k), row * strips.Width), strips.Width);
            }
        }

        for (int k = 0; k < columns; k += LineGroup.Size)
            Standardise<V>(k, rows.Length, strips);
    }

    /// <summary>Padding reads a column that is read anyway, so that it brings in no NaN from elsewhere.</summary>
    [MethodImpl(Simd.Inline)]
    private static int SourceForPadding(ReadOnlySpan<ColumnTerm> terms)
    {
        for (int k = terms.Length - 1; k >= 0; k--)
        {
            if (terms[k].IsStored)
                return terms[k].Source;
        }

        return 0;
    }

    /// <summary>
    /// Writes a group's lines side by side, as the columns of rows that lie <paramref name="stride"/> apart.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private static void Interleave<V>(scoped ref LineGroup<T> group, nint rows, ref double top, nint stride)
        where V : struct, ISimd<V>
    {
        ref T a0 = ref group.At(0).Start;
        ref T a1 = ref group.At(1).Start;
        ref T a2 = ref group.At(2).Start;
        ref T a3 = ref group.At(3).Start;
        ref T a4 = ref group.At(4).Start;
        ref T a5 = ref group.At(5).Start;
        ref T a6 = ref group.At(6).Start;
        ref T a7 = ref group.At(7).Start;

        nint last = rows - V.Width;
        for (nint step = 0; step < rows; step += V.Width)
        {
            // The last vector overlaps the one before.
            nint i = step < last ? step : last;
            V x0 = V.Load(ref a0, i);
            V x1 = V.Load(ref a1, i);
            V x2 = V.Load(ref a2, i);
            V x3 = V.Load(ref a3, i);
            V x4 = V.Load(ref a4, i);
            V x5 = V.Load(ref a5, i);
            V x6 = V.Load(ref a6, i);
            V x7 = V.Load(ref a7, i);

            for (int round = 0; round < ShuffleRounds; round++)
            {
                // All eight change at once, as in a swap. Named temporaries would cost moves between registers.
                (x0, x1, x2, x3, x4, x5, x6, x7) = (
                    V.ZipLow(x0, x4),
                    V.ZipHigh(x0, x4),
                    V.ZipLow(x1, x5),
                    V.ZipHigh(x1, x5),
                    V.ZipLow(x2, x6),
                    V.ZipHigh(x2, x6),
                    V.ZipLow(x3, x7),
                    V.ZipHigh(x3, x7)
                );
            }

            // The vectors hold consecutive elements of rows that are eight wide.
            ref double target = ref Unsafe.Add(ref top, i * stride);
            V.Store(x0, ref target, 0);
            V.Store(x1, ref target, V.Width / 8 * stride + V.Width % 8);
            V.Store(x2, ref target, 2 * V.Width / 8 * stride + 2 * V.Width % 8);
            V.Store(x3, ref target, 3 * V.Width / 8 * stride + 3 * V.Width % 8);
            V.Store(x4, ref target, 4 * V.Width / 8 * stride + 4 * V.Width % 8);
            V.Store(x5, ref target, 5 * V.Width / 8 * stride + 5 * V.Width % 8);
            V.Store(x6, ref target, 6 * V.Width / 8 * stride + 6 * V.Width % 8);
            V.Store(x7, ref target, 7 * V.Width / 8 * stride + 7 * V.Width % 8);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void GatherFour(
        scoped ref LineGroup<T> group,
        ReadOnlySpan<int> chosen,
        ref double target,
        nint stride
    )
    {
        ref T a0 = ref group.At(0).Start;
        ref T a1 = ref group.At(1).Start;
        ref T a2 = ref group.At(2).Start;
        ref T a3 = ref group.At(3).Start;

        foreach (nint source in chosen)
        {
            target = Scalar.Load(ref a0, source).Raw;
            Unsafe.Add(ref target, stride) = Scalar.Load(ref a1, source).Raw;
            Unsafe.Add(ref target, 2 * stride) = Scalar.Load(ref a2, source).Raw;
            Unsafe.Add(ref target, 3 * stride) = Scalar.Load(ref a3, source).Raw;
            target = ref Unsafe.Add(ref target, 1);
        }
    }

    /// <summary>Centres and scales the eight copied columns from <paramref name="first"/> on, in place.</summary>
    [MethodImpl(Simd.Hot)]
    private void Standardise<V>(int first, int rows, Strips strips)
        where V : struct, ISimd<V>
    {
        nint stride = strips.Width;
        for (int k = first; k < first + LineGroup.Size; k += V.Width)
        {
            V centre = V.Load(ref centres[k], 0);
            V scale = V.Load(ref scales[k], 0);
            V constant = V.Load(ref constants[k], 0);
            ref double top = ref strips.Top(k);
            for (nint at = 0; at < rows * stride; at += stride)
                V.Store(V.Fma(V.Load(ref top, at) - centre, scale, constant), ref top, at);
        }
    }
}
