using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace L1Native.Kernels;

/// <summary>
/// The weighted Gram matrix of dense columns that have been rounded to 16-bit integers, whose products with AVX2 are
/// three times as fast as those of doubles. It is the exact matrix of slightly different columns, and so is
/// semidefinite.
/// </summary>
internal readonly ref struct RoundedGram
{
    /// <summary>The rows of data in a block. Each column has a scale of its own in each block.</summary>
    private const int Depth = 1024;

    /// <summary>
    /// A block of a column is scaled to this norm. By Cauchy-Schwarz, no sum of products then overflows.
    /// </summary>
    private const double Norm = 32_700;

    // A tile's sums and operands fill the 16 vector registers.
    private const int TileHeight = 2;
    private const int TileWidth = 4;

    /// <summary>The columns whose blocks fit the second-level cache together.</summary>
    private const int CachedColumns = 128;

    /// <summary>The distance between columns. An odd number of cache lines spreads them over the cache.</summary>
    private const int Pitch = Depth + CacheLine.Bytes / sizeof(short);

    private readonly Span<short> entries;
    private readonly Span<double> units;

    /// <summary>The block's rows, with the padding that makes them whole vectors.</summary>
    private readonly int length;

    private RoundedGram(Span<short> entries, Span<double> units, int rows)
    {
        this.entries = entries;
        this.units = units;
        length = Tiles.RoundUp(rows, Vector<short>.Count);
    }

    /// <summary>
    /// As <see cref="LineStore.Gram"/>, for a dense store of columns and weights that are not negative.
    /// </summary>
    public static void Fill(
        LineStore store,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    )
    {
        int padded = Tiles.RoundUp(terms.Length + TileHeight, TileWidth);
        using var memory = new Scratch(padded * Pitch * sizeof(short) / sizeof(double));
        using var units = new Scratch(padded);
        using var roots = new Scratch(Depth);
        Span<short> entries = MemoryMarshal.Cast<double, short>(memory.Span);
        units.Span.Clear();
        for (int i = from; i < terms.Length; i++)
            gram.Slice(i * stride, i + 1).Clear();

        for (int first = 0; first < weights.Length; first += Depth)
        {
            int rows = Math.Min(Depth, weights.Length - first);
            for (int row = 0; row < rows; row++)
                roots.Span[row] = Math.Sqrt(weights[first + row]);

            var block = new RoundedGram(entries, units.Span, rows);
            double products = (double)rows * terms.Length * (terms.Length - from);
            int parts = ThreadTeam.PartsFor(products, Tiles.ProductsPerThread);
            var packing = new PackJob(block, store, terms, first, roots.Span[..rows]);
            ThreadTeam.Run(ref packing, parts);
            var multiplying = new MultiplyJob(block, from, terms.Length, gram, stride);
            ThreadTeam.Run(ref multiplying, parts);
        }
    }

    /// <summary>Rounds a block of a column, whose squared norm is given, and keeps that norm.</summary>
    [MethodImpl(Simd.Hot)]
    private void Pack(int column, ReadOnlySpan<double> values, double squares)
    {
        double factor = double.IsNormal(squares) ? Norm / Math.Sqrt(squares) : 0;
        ReadOnlySpan<Vector<double>> source = MemoryMarshal.Cast<double, Vector<double>>(values[..length]);
        Span<Vector<short>> target = MemoryMarshal.Cast<short, Vector<short>>(entries.Slice(column * Pitch, length));
        Vector<int> roundedSquares = default;
        for (int i = 0; i < target.Length; i++)
        {
            Vector<int> low = CompactDenseLines.Round(source[4 * i] * factor, source[4 * i + 1] * factor);
            Vector<int> high = CompactDenseLines.Round(source[4 * i + 2] * factor, source[4 * i + 3] * factor);
            roundedSquares += low * low + high * high;
            target[i] = Vector.Narrow(low, high);
        }

        units[column] = factor == 0 ? 0 : Math.Sqrt(squares / Vector.Sum(roundedSquares));
    }

    /// <summary>The products of two columns from i on with four from j on.</summary>
    [MethodImpl(Simd.Hot)]
    private void MultiplyTile(int i, int j, Span<double> products)
    {
        ref short left = ref entries[i * Pitch];
        ref short right = ref entries[j * Pitch];
        // csharpier-ignore-start
        Vector<int> s0 = default, s1 = default, s2 = default, s3 = default;
        Vector<int> t0 = default, t1 = default, t2 = default, t3 = default;
        // csharpier-ignore-end
        for (int rest = length; rest > 0; rest -= Vector<short>.Count)
        {
            Vector<short> upper = Vector.LoadUnsafe(ref left);
            Vector<short> lower = Vector.LoadUnsafe(ref left, Pitch);
            Add(upper, lower, Vector.LoadUnsafe(ref right), ref s0, ref t0);
            Add(upper, lower, Vector.LoadUnsafe(ref right, Pitch), ref s1, ref t1);
            Add(upper, lower, Vector.LoadUnsafe(ref right, 2 * Pitch), ref s2, ref t2);
            Add(upper, lower, Vector.LoadUnsafe(ref right, 3 * Pitch), ref s3, ref t3);
            left = ref Unsafe.Add(ref left, Vector<short>.Count);
            right = ref Unsafe.Add(ref right, Vector<short>.Count);
        }

        WriteTotals(Totals(s0, s1, s2, s3), units[i], units[j..], products);
        WriteTotals(Totals(t0, t1, t2, t3), units[i + 1], units[j..], products[TileWidth..]);
    }

    [MethodImpl(Simd.Inline)]
    private static void Add(
        Vector<short> upper,
        Vector<short> lower,
        Vector<short> right,
        ref Vector<int> ofUpper,
        ref Vector<int> ofLower
    )
    {
        ofUpper += PairProducts(upper, right);
        ofLower += PairProducts(lower, right);
    }

    /// <summary>Each lane is the sum of two neighbours' products, for which x86 has one instruction.</summary>
    [MethodImpl(Simd.Inline)]
    private static Vector<int> PairProducts(Vector<short> a, Vector<short> b)
    {
        if (Avx2.IsSupported && Vector<short>.Count == Vector256<short>.Count)
            return Avx2.MultiplyAddAdjacent(a.AsVector256(), b.AsVector256()).AsVector();

        const int Half = CompactDenseLines.HalfBits;
        Vector<int> first = Vector.AsVectorInt32(a);
        Vector<int> second = Vector.AsVectorInt32(b);
        return (first >> Half) * (second >> Half) + (first << Half >> Half) * (second << Half >> Half);
    }

    [MethodImpl(Simd.Inline)]
    private static Vector128<int> Totals(Vector<int> a, Vector<int> b, Vector<int> c, Vector<int> d)
    {
        if (!Avx2.IsSupported || Vector<int>.Count != Vector256<int>.Count)
            return Vector128.Create(Vector.Sum(a), Vector.Sum(b), Vector.Sum(c), Vector.Sum(d));

        Vector256<int> halves = Avx2.HorizontalAdd(
            Avx2.HorizontalAdd(a.AsVector256(), b.AsVector256()),
            Avx2.HorizontalAdd(c.AsVector256(), d.AsVector256())
        );
        return halves.GetLower() + halves.GetUpper();
    }

    [MethodImpl(Simd.Inline)]
    private static void WriteTotals(Vector128<int> totals, double unit, ReadOnlySpan<double> units, Span<double> row)
    {
        row[0] = totals[0] * unit * units[0];
        row[1] = totals[1] * unit * units[1];
        row[2] = totals[2] * unit * units[2];
        row[3] = totals[3] * unit * units[3];
    }

    private readonly ref struct PackJob(
        RoundedGram block,
        LineStore store,
        ReadOnlySpan<ColumnTerm> terms,
        int firstRow,
        ReadOnlySpan<double> roots
    ) : IParallelJob
    {
        private readonly RoundedGram block = block;
        private readonly ReadOnlySpan<ColumnTerm> terms = terms;
        private readonly ReadOnlySpan<double> roots = roots;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            using var values = new Scratch(Depth);
            values.Span.Clear();
            (int from, int to) = ThreadTeam.Share(terms.Length, part, parts);
            for (int k = from; k < to; k++)
            {
                block.Pack(k, values.Span, Weigh(terms[k], values.Span));
                Interruption.CountEntries(roots.Length);
            }
        }

        /// <summary>Writes a block of a column times the root weights, and returns its squared norm.</summary>
        private double Weigh(ColumnTerm term, Span<double> values)
        {
            if (!term.IsStored)
                return Vectors.Combine(-term.Centre * term.Scale, roots, 0, roots, values);

            Range rows = firstRow..(firstRow + roots.Length);
            return WeightedEntries.Write(store, term.Source, rows, term.Centre, term.Scale, roots, values).Squares;
        }
    }

    /// <summary>Parts take rows of tiles in turn, which evens out the triangle.</summary>
    private readonly ref struct MultiplyJob(RoundedGram block, int from, int count, Span<double> gram, int stride)
        : IParallelJob
    {
        private readonly RoundedGram block = block;
        private readonly Span<double> gram = gram;

        [MethodImpl(Simd.Hot)]
        public void Run(int part, int parts)
        {
            using var tile = new Scratch(TileHeight * TileWidth);
            for (int group = 0; group < count; group += CachedColumns)
            {
                for (int i = from + part * TileHeight; i < count; i += parts * TileHeight)
                {
                    int stop = Math.Min(group + CachedColumns, i + TileHeight);
                    for (int j = group; j < stop; j += TileWidth)
                    {
                        block.MultiplyTile(i, j, tile.Span);
                        AddToRow(i, j, tile.Span[..TileWidth]);
                        AddToRow(i + 1, j, tile.Span[TileWidth..]);
                    }
                    Interruption.CountProducts((long)Math.Max(0, stop - group) * block.length);
                }
            }
        }

        [MethodImpl(Simd.Inline)]
        private void AddToRow(int i, int j, ReadOnlySpan<double> products)
        {
            int wanted = i < count ? Math.Min(TileWidth, i + 1 - j) : 0;
            for (int k = 0; k < wanted; k++)
                gram[i * stride + j + k] += products[k];
        }
    }
}
