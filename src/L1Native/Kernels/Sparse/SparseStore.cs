using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>The stored entries of one sparse line.</summary>
internal readonly ref struct SparseLine(ReadOnlySpan<int> indices, ReadOnlySpan<double> values)
{
    public readonly ReadOnlySpan<int> Indices = indices;
    public readonly ReadOnlySpan<double> Values = values;
}

/// <summary>
/// So many lines of one length, in compressed form: line k has the entries from Pointers[k] up to Pointers[k + 1]. The
/// arrays may be longer than that.
/// </summary>
internal sealed record SparseBlock(int Count, int Length, int[] Pointers, int[] Indices, double[] Values);

/// <summary>
/// Sparse lines, in one block, or in several where the total passes 2^31 entries.
/// The kernels trust the indices, so whoever builds a store must have checked them.
/// </summary>
internal sealed class SparseStore : LineStore
{
    /// <summary>The least share of a pass over the entries that repays handing it to another thread.</summary>
    public const double EntriesPerThread = 20_000;

    private int[]? elementCounts;
    private NativeSparse? native;

    public SparseStore(SparseBlock[] blocks, int count, int length)
        : base(count, length)
    {
        Blocks = Array.FindAll(blocks, block => block.Count > 0);
        Starts = new int[Blocks.Length + 1];
        for (int b = 0; b < Blocks.Length; b++)
        {
            Starts[b + 1] = Starts[b] + Blocks[b].Count;
            Entries += Blocks[b].Pointers[Blocks[b].Count];
        }
    }

    public SparseBlock[] Blocks { get; }

    /// <summary>Each block's first line, and then the line count.</summary>
    public int[] Starts { get; }

    public override long Entries { get; }

    public override long Bytes => Entries * (sizeof(double) + sizeof(int));

    public override bool IsSparse => true;

    /// <summary>For each element, how many lines store it.</summary>
    public int[] ElementCounts => elementCounts ??= CountElements();

    /// <summary>The lines of an earlier sparse store, if there is one, and then some more.</summary>
    public static SparseStore Join(LineStore? earlier, SparseBlock added) =>
        new([.. (earlier as SparseStore)?.Blocks ?? [], added], (earlier?.Count ?? 0) + added.Count, added.Length);

    [MethodImpl(Simd.Inline)]
    public SparseLine Line(int line)
    {
        int b = Blocks.Length == 1 ? 0 : BlockOf(Starts, line);
        SparseBlock block = Blocks[b];
        int start = block.Pointers[line - Starts[b]];
        int count = block.Pointers[line - Starts[b] + 1] - start;
        return new(block.Indices.AsSpan(start, count), block.Values.AsSpan(start, count));
    }

    /// <summary>The store as the current library sees it. Threads that race here make equal ones.</summary>
    [MethodImpl(MethodImplOptions.NoInlining)]
    public NativeSparse Native()
    {
        if (native is { } known && known.Library == Backend.Library)
            return known;
        return native = new NativeSparse(Backend.Library, this);
    }

    /// <summary>The first line of a part, where the parts hold equal numbers of entries rather than of lines.</summary>
    public int ShareStart(int part, int parts)
    {
        if (part == 0)
            return 0;
        if (part == parts)
            return Count;

        long skipped = Entries * part / parts;
        for (int b = 0; b < Blocks.Length; b++)
        {
            ReadOnlySpan<int> pointers = Blocks[b].Pointers.AsSpan(0, Blocks[b].Count + 1);
            if (skipped < pointers[^1])
            {
                int found = pointers.BinarySearch((int)skipped);
                return Starts[b] + (found >= 0 ? found : ~found);
            }

            skipped -= pointers[^1];
        }

        return Count;
    }

    public override int EntriesIn(int column, bool byColumn) => byColumn ? EntriesOf(column) : ElementCounts[column];

    public override int EntriesOf(int line) => Line(line).Indices.Length;

    public override void Dot(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> vector,
        Span<double> result
    ) => SparseProducts.Dot(this, lines, shifts, vector, result);

    public override void Sum(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    ) => SparseProducts.Sum(this, lines, shifts, coefficients, result);

    /// <summary>(line - shift) . vector, over the stored entries.</summary>
    [MethodImpl(Simd.Hot)]
    public double DotLine(int line, double shift, ReadOnlySpan<double> vector) =>
        SparseLines.Dot(Line(line), shift, ref Simd.Start(vector, Length));

    public override void Gram(
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    ) => SparseGram.Fill(this, byColumn, terms, from, weights, gram, stride);

    public override void Moments(
        bool byColumn,
        ReadOnlySpan<double> weights,
        Span<double> means,
        Span<double> deviations
    ) => SparseMoments.Compute(this, byColumn, weights, means, deviations);

    public override double EntryAt(int line, int element)
    {
        SparseLine stored = Line(line);
        int at = stored.Indices.BinarySearch(element);
        return at < 0 ? 0 : stored.Values[at];
    }

    public override bool Overlaps(ReadOnlySpan<double> memory)
    {
        foreach (SparseBlock block in Blocks)
        {
            if (memory.Overlaps(block.Values.AsSpan(0, block.Pointers[block.Count])))
                return true;
        }

        return false;
    }

    [MethodImpl(Simd.Hot)]
    public override LineStore CopyColumns(ReadOnlySpan<int> columns, LineStore? earlier)
    {
        // For each column of this store, where its next entry goes in the copy, or -1 if it is not copied.
        int[] next = BufferPool.Zeros<int>(Length);
        int[] pointers = new int[columns.Length + 1];
        next.AsSpan().Fill(-1);
        for (int k = 0; k < columns.Length; k++)
        {
            next[columns[k]] = pointers[k];
            pointers[k + 1] = checked(pointers[k] + ElementCounts[columns[k]]);
        }

        int[] indices = BufferPool.AtLeast<int>(pointers[^1]);
        double[] values = BufferPool.AtLeast<double>(pointers[^1]);
        for (int row = 0; row < Count; row++)
        {
            SparseLine line = Line(row);
            Interruption.CountEntries(line.Indices.Length);
            for (int k = 0; k < line.Indices.Length; k++)
            {
                ref int slot = ref next[line.Indices[k]];
                if (slot < 0)
                    continue;
                indices[slot] = row;
                values[slot] = line.Values[k];
                slot++;
            }
        }

        return Join(earlier, new SparseBlock(columns.Length, Count, pointers, indices, values));
    }

    [MethodImpl(Simd.Hot)]
    private int[] CountElements()
    {
        int[] counts = new int[Length];
        foreach (SparseBlock block in Blocks)
        {
            foreach (int index in block.Indices.AsSpan(0, block.Pointers[block.Count]))
                counts[index]++;
        }

        return counts;
    }
}
