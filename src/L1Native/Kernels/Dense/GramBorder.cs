using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// A few new rows of the Gram matrix of dense, stored columns. Packing all the old columns would cost more than these
/// products, so only the new ones are copied, and the old are read where they lie.
/// </summary>
internal ref struct GramBorder<T>(
    DenseStore<T> store,
    ReadOnlySpan<ColumnTerm> terms,
    int from,
    ReadOnlySpan<double> weights,
    Span<double> gram,
    int stride
) : IParallelJob, IKernel
    where T : unmanaged
{
    /// <summary>The rows of data in a block, over which the new columns stay in the second-level cache.</summary>
    private const int Depth = 1024;

    /// <summary>The distance between copies. An odd number of cache lines spreads them over the cache.</summary>
    private const int Pitch = Depth + CacheLine.Doubles;

    // A tile's sums and operands fill the 16 vector registers.
    private const int OldPerTile = 3;
    private const int NewPerTile = 4;

    private readonly ReadOnlySpan<ColumnTerm> terms = terms;
    private readonly ReadOnlySpan<double> weights = weights;
    private readonly Span<double> gram = gram;

    // Each part works on a copy of this struct, and sets these for itself.
    private int firstOld;
    private int endOld;
    private Span<double> weighted;
    private ReadOnlySpan<T> zeros;

    /// <inheritdoc cref="LineStore.Gram"/>
    public void Compute()
    {
        for (int i = from; i < terms.Length; i++)
            gram.Slice(i * stride, i + 1).Clear();

        double products = (double)weights.Length * terms.Length * Tiles.RoundUp(terms.Length - from, NewPerTile);
        ThreadTeam.Run(ref this, ThreadTeam.PartsFor(products, Tiles.ProductsPerThread));
    }

    public readonly void Run(int part, int parts)
    {
        using var copies = new Scratch(Tiles.RoundUp(terms.Length - from, NewPerTile) * Pitch);
        using var blank = new Scratch(Depth);
        blank.Span.Clear();

        GramBorder<T> share = this;
        (share.firstOld, share.endOld) = ThreadTeam.Share(terms.Length, part, parts);
        share.weighted = copies.Span;
        share.zeros = MemoryMarshal.Cast<double, T>(blank.Span);
        Simd.Run(ref share);
    }

    [MethodImpl(Simd.Hot)]
    public readonly void Run<V>()
        where V : struct, ISimd<V>
    {
        for (int row = 0; row < weights.Length; row += Depth)
        {
            ReadOnlySpan<double> ofBlock = weights[row..Math.Min(row + Depth, weights.Length)];
            if (Vectors.MaxAbs(ofBlock) == 0)
                continue;

            CopyNewColumns(row, ofBlock);
            for (int j = firstOld; j < endOld; j += OldPerTile)
                AddProducts<V>(j, row, ofBlock.Length);
        }
    }

    /// <summary>Past the end of the list, the last column stands in.</summary>
    [MethodImpl(Simd.Inline)]
    private readonly ColumnTerm TermAt(int k) => terms[Math.Min(k, terms.Length - 1)];

    [MethodImpl(Simd.Inline)]
    private readonly ReadOnlySpan<T> Block(ColumnTerm term, int row, int rows) =>
        term.IsStored ? store.Line(term.Source).Slice(row, rows) : zeros[..rows];

    [MethodImpl(Simd.Hot)]
    private readonly void CopyNewColumns(int row, ReadOnlySpan<double> ofBlock)
    {
        for (int k = 0; k * Pitch < weighted.Length; k++)
        {
            ColumnTerm term = TermAt(from + k);
            ReadOnlySpan<T> entries = Block(term, row, ofBlock.Length);
            WeightedEntries<T>.Write(entries, term.Centre, term.Scale, ofBlock, weighted[(k * Pitch)..]);
        }
    }

    /// <summary>Adds a block's products of the old columns from j on with all the new ones.</summary>
    [MethodImpl(Simd.Hot)]
    private readonly void AddProducts<V>(int j, int row, int rows)
        where V : struct, ISimd<V>
    {
        LineGroup<T> old = default;
        for (int s = 0; s < 2 * OldPerTile; s++)
        {
            old.At(s).Start = ref MemoryMarshal.GetReference(Block(TermAt(j + s), row, rows));
            old.At(s).Shift = TermAt(j + s).Centre;
        }

        int whole = rows / V.Width * V.Width;
        Span<double> tile = stackalloc double[OldPerTile * NewPerTile];
        for (int i = from, turn = 0; i < terms.Length; i += NewPerTile, turn++)
        {
            // Each tile asks for one of the next three old columns, so that memory is read during the products.
            ref T later = ref old.At(OldPerTile + turn % OldPerTile).Start;
            ref double copies = ref weighted[(i - from) * Pitch];
            tile.Clear();
            AddTile<V>(ref old, ref later, ref copies, 0, whole, tile);
            if (whole < rows)
                AddTile<Scalar>(ref old, ref later, ref copies, whole, rows, tile);
            AddToRows(i, j, tile);
        }

        Interruption.CountProducts((long)OldPerTile * rows * (terms.Length - from + NewPerTile));
    }

    [MethodImpl(Simd.Inline)]
    private readonly void AddToRows(int first, int j, scoped ReadOnlySpan<double> tile)
    {
        for (int i = first; i < Math.Min(first + NewPerTile, terms.Length); i++)
        {
            for (int s = 0; s < OldPerTile && j + s < endOld && j + s <= i; s++)
                gram[i * stride + j + s] += terms[j + s].Scale * tile[(i - first) * OldPerTile + s];
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void AddTile<V>(
        scoped ref LineGroup<T> old,
        ref T later,
        ref double copies,
        nint start,
        nint end,
        scoped Span<double> tile
    )
        where V : struct, ISimd<V>
    {
        ref T a = ref old.At(0).Start;
        ref T b = ref old.At(1).Start;
        ref T c = ref old.At(2).Start;
        Span<double> shifts = stackalloc double[OldPerTile * Simd.MaxWidth];
        ref double shift = ref MemoryMarshal.GetReference(shifts);
        for (int s = 0; s < OldPerTile; s++)
            V.Store(V.Of(old.At(s).Shift), ref shift, s * Simd.MaxWidth);

        Sums<V> first = default;
        Sums<V> second = default;
        Sums<V> third = default;
        Sums<V> fourth = default;
        for (nint i = start; i < end; i += V.Width)
        {
            Prefetch.At(ref Unsafe.Add(ref later, i));
            V x = V.Load(ref a, i) - V.Load(ref shift, 0);
            V y = V.Load(ref b, i) - V.Load(ref shift, Simd.MaxWidth);
            V z = V.Load(ref c, i) - V.Load(ref shift, 2 * Simd.MaxWidth);
            first.Add(V.Load(ref copies, i), x, y, z);
            second.Add(V.Load(ref copies, Pitch + i), x, y, z);
            third.Add(V.Load(ref copies, 2 * Pitch + i), x, y, z);
            fourth.Add(V.Load(ref copies, 3 * Pitch + i), x, y, z);
        }

        first.AddTo(tile);
        second.AddTo(tile[OldPerTile..]);
        third.AddTo(tile[(2 * OldPerTile)..]);
        fourth.AddTo(tile[(3 * OldPerTile)..]);
    }

    /// <summary>One new column's products with three old ones.</summary>
    private struct Sums<V>
        where V : struct, ISimd<V>
    {
        private V withX;
        private V withY;
        private V withZ;

        [MethodImpl(Simd.Inline)]
        public void Add(V entries, V x, V y, V z)
        {
            withX = V.Fma(entries, x, withX);
            withY = V.Fma(entries, y, withY);
            withZ = V.Fma(entries, z, withZ);
        }

        [MethodImpl(Simd.Inline)]
        public readonly void AddTo(Span<double> totals)
        {
            totals[0] += V.Sum(withX);
            totals[1] += V.Sum(withY);
            totals[2] += V.Sum(withZ);
        }
    }
}
