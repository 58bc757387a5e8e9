using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using static L1Native.Kernels.Tiles;

namespace L1Native.Kernels;

/// <summary>What multiplies the packed blocks of a Gram matrix.</summary>
internal enum GramProduct
{
    Tiles,
    Native,
}

/// <summary>
/// Some rows of a dense Gram matrix: the products of the columns from <c>first</c> up to <c>end</c> with all before
/// them. Each part takes its own rows of the data, packs them into strips a block at a time, and adds each block's
/// outer products to its own sums.
/// </summary>
internal ref struct GramSlab<T>(
    GramColumns<T> columns,
    bool byColumn,
    int first,
    int end,
    ReadOnlySpan<double> weights,
    GramProduct product
) : IParallelJob, IKernel
    where T : unmanaged
{
    /// <summary>
    /// Rows of the result in one call to a native library, which also computes the square above the diagonal.
    /// </summary>
    private const int NativeHeight = 96;

    private readonly GramColumns<T> columns = columns;
    private readonly ReadOnlySpan<double> weights = weights;

    // Each part works on a copy of this struct, and narrows these to its share.
    private Span<double> sums;
    private int firstRow;
    private int endRow;

    /// <summary>
    /// The distance between rows of the sums. An odd number of cache lines spreads them over the cache.
    /// </summary>
    public int Pitch { get; } = end | CacheLine.Doubles;

    /// <summary>The doubles in one part's sums.</summary>
    public readonly int Size => checked((end - first) * Pitch);

    private readonly bool IsNative => product == GramProduct.Native;

    /// <summary>Leaves each part's sums in <paramref name="partialSums"/>, one after another.</summary>
    [MethodImpl(Simd.Inline)]
    public readonly void Compute(Span<double> partialSums, int parts)
    {
        GramSlab<T> job = this with { sums = partialSums };
        ThreadTeam.Run(ref job, parts);
    }

    public readonly void Run(int part, int parts)
    {
        GramSlab<T> share = this;
        share.sums = sums.Slice(part * Size, Size);
        (share.firstRow, share.endRow) = ThreadTeam.Share(weights.Length, part, parts);
        Simd.Run(ref share, share.endRow - share.firstRow);
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Run<V>()
        where V : struct, ISimd<V>
    {
        for (int i = first; i < end; i++)
            sums.Slice((i - first) * Pitch, IsNative ? end : RoundUp(i + 1, Height)).Clear();

        // A native library takes the whole block as one strip.
        int stripWidth = IsNative ? Pitch : Width;
        int leftSize = Depth * (IsNative ? NativeHeight : Height);
        using var scratch = new Scratch(Depth + leftSize + Strips.Size(end, stripWidth, Depth));
        using var rowMemory = new Scratch(Depth / 2);
        Span<double> factors = scratch.Span[..Depth];
        Span<double> left = scratch.Span.Slice(Depth, leftSize);
        var strips = new Strips(scratch.Span[(Depth + leftSize)..], stripWidth, Depth);
        Span<int> rows = MemoryMarshal.Cast<double, int>(rowMemory.Span);

        int row = firstRow;
        while (row < endRow)
        {
            row = SkipWeightless(row);
            int used = TakeBlock(ref row, rows, factors);
            if (byColumn)
                columns.Transpose<V>(end, row - used, used, strips);
            else
                columns.Gather<V>(end, rows[..used], strips);

            if (IsNative)
                AddNative<V>(strips, factors[..used], left);
            else
                Add<V>(strips, factors[..used], left);
        }
    }

    /// <summary>
    /// Passes over rows without weight, as a sample of the rows has, but leaves the last block whole.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private readonly int SkipWeightless(int row)
    {
        while (row < endRow - Depth && weights[row] == 0)
            row++;
        return row;
    }

    /// <summary>
    /// Lists the next block's rows and their factors, moves <paramref name="row"/> past them, and returns their number.
    /// Row-major storage skips the rows without weight.
    /// </summary>
    [MethodImpl(Simd.Inline)]
    private readonly int TakeBlock(ref int row, Span<int> rows, Span<double> factors)
    {
        // The last two blocks share their rows, so that neither is shorter than a vector.
        int remaining = endRow - row;
        int most = remaining <= Depth ? Depth : Math.Min(Depth, RoundUp(remaining / 2, Simd.MaxWidth));

        int used = 0;
        for (; row < endRow && used < most; row++)
        {
            factors[used] = -weights[row]; // Tiles subtract.
            rows[used] = row;
            if (byColumn || weights[row] != 0)
                used++;
        }

        return used;
    }

    /// <summary>
    /// Adds a block's outer products tile by tile, for one group of columns that fits the cache at a time.
    /// </summary>
    [MethodImpl(Simd.Hot)]
    private readonly void Add<V>(Strips strips, ReadOnlySpan<double> factors, Span<double> left)
        where V : struct, ISimd<V>
    {
        for (int group = 0; group < end; group += CachedColumns)
        {
            for (int i = Math.Max(first, group); i < end; i += Height)
            {
                Strips.CopyEight<V>(ref strips.Top(i), Width, factors, ref left[0], Height);

                int stop = Math.Min(group + CachedColumns, i + Height);
                Interruption.CountProducts((long)Height * (stop - group) * factors.Length);
                for (int j = group; j < stop; j += Width)
                {
                    Subtract(
                        ref left[0],
                        Height,
                        ref strips.Top(j),
                        Width,
                        factors.Length,
                        Math.Min(Width, stop - j),
                        ref sums[(i - first) * Pitch + j],
                        Pitch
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
            Interruption.CountProducts((long)height * (i + height) * factors.Length);
            for (int k = 0; k < height; k += Height)
                Strips.CopyEight<V>(ref strip.Top(i + k), strip.Width, factors, ref left[k], NativeHeight);

            fixed (double* block = &strip.Top(0))
            fixed (double* weighted = left)
            fixed (double* target = &sums[(i - first) * Pitch])
            {
                Backend.Library.SubtractOuterProducts(
                    i + height,
                    height,
                    factors.Length,
                    block,
                    strip.Width,
                    weighted,
                    NativeHeight,
                    target,
                    Pitch
                );
            }
        }
    }
}
