using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static L1Native.Kernels.Tiles;

namespace L1Native.Kernels;

/// <summary>Weighted Gram matrices of dense columns. Only a small block of the data's rows is ever copied.</summary>
internal static class DenseGram<T>
    where T : unmanaged
{
    /// <summary>Rows of the result in one sweep of the data, which bounds each thread's partial sums.</summary>
    private const int SlabRows = 1024;

    /// <summary>Rows of the result in one call to a native library, which also computes the square above the diagonal.</summary>
    private const int NativeHeight = 96;

    /// <summary>New columns up to which a product for each is quicker than packing the data.</summary>
    private const int FewColumns = 3;

    private const double ProductsPerThread = 1e6;

    /// <inheritdoc cref="LineStore.Gram"/>
    [MethodImpl(Simd.Hot)]
    public static void Fill(
        DenseStore<T> store,
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    )
    {
        // With no entries, every term is a constant, and a column of zeros can stand in for the data.
        if (store.Entries == 0)
            (store, byColumn) = (new([new T[weights.Length]], 1, weights.Length), true);

        // Padding in front makes the new columns start a tile.
        int lead = -from & (Height - 1);
        bool native = Backend.IsNative(
            DenseOperation.Gram,
            0.5 * weights.Length * (terms.Length - from) * (terms.Length + from)
        );
        using var memory = new Scratch(4 * RoundUp(lead + terms.Length, Height));
        var columns = new GramColumns<T>(store, terms, lead, memory.Span);
        if (byColumn && terms.Length - from <= FewColumns)
        {
            for (int i = from; i < terms.Length; i++)
                columns.ProductsWith(lead + i, lead, weights, gram.Slice(i * stride, i + 1));
            return;
        }

        for (int first = from; first < terms.Length; first += SlabRows)
        {
            int end = Math.Min(first + SlabRows, terms.Length),
                width = RoundUp(lead + end, Height),
                pitch = width | 8;
            int size = checked((width - lead - first) * pitch);
            int parts = Math.Clamp(
                Math.Min(weights.Length / 64, int.MaxValue / size),
                1,
                ThreadTeam.PartsFor((double)size * weights.Length, ProductsPerThread)
            );
            using var sums = new Scratch(parts * size);
            var job = new SlabJob(columns, byColumn, lead + first, width, weights, sums.Span, native);
            ThreadTeam.Run(ref job, parts);
            for (int i = first; i < end; i++)
            {
                Span<double> row = gram.Slice(i * stride, i + 1),
                    partials = sums.Span[((i - first) * pitch + lead)..];
                partials[..row.Length].CopyTo(row);
                for (int part = 1; part < parts; part++)
                    Vectors.AddScaled(1, partials.Slice(part * size, row.Length), row);
            }
        }
    }

    /// <summary>The products of the columns from <c>first</c> up to <c>end</c> with all before them. Each part sums its own rows of the data.</summary>
    private ref struct SlabJob(
        GramColumns<T> columns,
        bool byColumn,
        int first,
        int end,
        ReadOnlySpan<double> weights,
        Span<double> sums,
        bool native
    ) : IParallelJob, IKernel
    {
        private readonly GramColumns<T> columns = columns;
        private readonly ReadOnlySpan<double> weights = weights;
        private readonly int pitch = end | 8;
        private Span<double> sums = sums;
        private int firstRow,
            endRow;

        public readonly void Run(int part, int parts)
        {
            SlabJob share = this;
            share.sums = sums.Slice(part * (sums.Length / parts), sums.Length / parts);
            (share.firstRow, share.endRow) = ThreadTeam.Share(weights.Length, part, parts);
            Simd.Run(ref share, share.endRow - share.firstRow);
        }

        [MethodImpl(Simd.Hot)]
        public readonly void Run<V>()
            where V : struct, ISimd<V>
        {
            for (int i = first; i < end; i++)
                sums.Slice((i - first) * pitch, native ? end : RoundUp(i + 1, Height)).Clear();
            int stripWidth = native ? pitch : Width,
                leftSize = Depth * (native ? NativeHeight : Height);
            using var scratch = new Scratch(Depth + leftSize + Strips.Size(end, stripWidth, Depth));
            using var rowMemory = new Scratch(Depth / 2);
            Span<double> factors = scratch.Span[..Depth],
                left = scratch.Span.Slice(Depth, leftSize);
            var strips = new Strips(scratch.Span[(Depth + leftSize)..], stripWidth, Depth);
            Span<int> rows = MemoryMarshal.Cast<double, int>(rowMemory.Span);
            for (int row = firstRow; row < endRow; )
            {
                // Tiles subtract, so the weights are negated. The last two blocks share their rows, so that neither is shorter than a vector.
                int used = 0,
                    most = endRow - row <= Depth ? Depth : Math.Min(Depth, RoundUp((endRow - row) / 2, 8));
                for (; row < endRow && used < most; row++)
                {
                    (factors[used], rows[used]) = (-weights[row], row);
                    if (byColumn || weights[row] != 0)
                        used++;
                }

                if (byColumn)
                    columns.Transpose<V>(end, row - used, used, strips);
                else
                    columns.Gather<V>(end, rows[..used], strips);
                if (native)
                    AddNative<V>(strips, factors[..used], left);
                else
                    Add<V>(strips, factors[..used], left);
            }
        }

        [MethodImpl(Simd.Hot)]
        private readonly void Add<V>(Strips strips, ReadOnlySpan<double> factors, Span<double> left)
            where V : struct, ISimd<V>
        {
            for (int group = 0; group < end; group += CachedColumns)
            {
                for (int i = Math.Max(first, group); i < end; i += Height)
                {
                    Strips.CopyEight<V>(ref strips.Top(i), Width, factors, ref left[0], Height);
                    for (int j = group, stop = Math.Min(group + CachedColumns, i + Height); j < stop; j += Width)
                    {
                        Subtract(
                            ref left[0],
                            Height,
                            ref strips.Top(j),
                            Width,
                            factors.Length,
                            Math.Min(Width, stop - j),
                            ref sums[(i - first) * pitch + j],
                            pitch
                        );
                    }
                }
            }
        }

        [MethodImpl(Simd.Hot)]
        private readonly unsafe void AddNative<V>(Strips strip, ReadOnlySpan<double> factors, Span<double> left)
            where V : struct, ISimd<V>
        {
            for (int i = first; i < end; i += NativeHeight)
            {
                int height = Math.Min(NativeHeight, end - i);
                for (int k = 0; k < height; k += 8)
                    Strips.CopyEight<V>(ref strip.Top(i + k), strip.Width, factors, ref left[k], NativeHeight);
                fixed (
                    double* a = &strip.Top(0),
                        b = left,
                        c = &sums[(i - first) * pitch]
                )
                {
                    Backend.Library.SubtractOuterProducts(
                        i + height,
                        height,
                        factors.Length,
                        a,
                        strip.Width,
                        b,
                        NativeHeight,
                        c,
                        pitch
                    );
                }
            }
        }
    }
}
