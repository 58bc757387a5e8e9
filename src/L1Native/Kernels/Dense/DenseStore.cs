using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Dense lines of doubles or floats, in blocks of whole lines so that the total may pass 2^31 entries.</summary>
internal sealed class DenseStore<T> : LineStore where T : unmanaged
{
    public DenseStore(IEnumerable<ReadOnlyMemory<T>> blocks, int count, int length) : base(count, length)
    {
        var filled = new List<ReadOnlyMemory<T>>();
        var starts = new List<int> { 0 };
        foreach (ReadOnlyMemory<T> block in blocks)
        {
            if (block.IsEmpty) continue;
            filled.Add(block);
            starts.Add(starts[^1] + block.Length / length);
        }

        (Blocks, Starts) = (filled.ToArray(), starts.ToArray());
    }

    public ReadOnlyMemory<T>[] Blocks { get; }

    /// <summary>Each block's first line, and then the line count.</summary>
    public int[] Starts { get; }

    public override long Entries => (long)Count * Length;

    public override long Bytes => Entries * Unsafe.SizeOf<T>();

    public override bool IsFull(int column, bool byColumn) => true;

    public override int EntriesOf(int line) => Length;

    public ReadOnlySpan<T> Line(int line)
    {
        if (Length == 0) return default;
        int block = BlockOf(Starts, line);
        return Blocks[block].Span.Slice((line - Starts[block]) * Length, Length);
    }

    public override void Dot(ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> vector, Span<double> result) =>
        DenseProducts<T>.Dot(this, lines, shifts, vector, result);

    public override void Sum(ReadOnlySpan<int> lines, Shifts shifts, ReadOnlySpan<double> coefficients, Span<double> result) =>
        DenseProducts<T>.Sum(this, lines, shifts, coefficients, result);

    public override double DotLine(int line, double shift, ReadOnlySpan<double> vector) => DenseLine<T>.Dot(Line(line), shift, vector);

    public override double WeighLine(int line, double shift, double scale, ReadOnlySpan<double> weights) =>
        DenseLine<T>.Weigh(Line(line), shift, scale, weights);

    public override void AddLine(int line, double shift, double factor, ReadOnlySpan<double> weights, Span<double> vector) =>
        DenseLine<T>.Add(Line(line), shift, factor, weights, vector);

    public override void Gram(bool byColumn, ReadOnlySpan<ColumnTerm> terms, int from, ReadOnlySpan<double> weights, Span<double> gram, int stride) =>
        DenseGram<T>.Fill(this, byColumn, terms, from, weights, gram, stride);

    public override void Moments(bool byColumn, ReadOnlySpan<double> weights, Span<double> means, Span<double> deviations) =>
        DenseMoments<T>.Compute(this, byColumn, weights, means, deviations);

    [MethodImpl(Simd.Hot)]
    public override LineStore CopyColumns(ReadOnlySpan<int> columns, LineStore? earlier)
    {
        T[] copy = GC.AllocateUninitializedArray<T>(columns.Length * Count);
        for (int row = 0; row < Count; row++)
        {
            ReadOnlySpan<T> line = Line(row);
            for (int k = 0; k < columns.Length; k++) copy[k * Count + row] = line[columns[k]];
        }

        return new DenseStore<T>([.. (earlier as DenseStore<T>)?.Blocks ?? [], copy], (earlier?.Count ?? 0) + columns.Length, Count);
    }
}

/// <summary>Finds lines quickly by remembering the last block.</summary>
internal ref struct LineCursor<T>(DenseStore<T> store) where T : unmanaged
{
    private readonly int length = store.Length;
    private ref T start;
    private int first, count;

    [MethodImpl(Simd.Inline)]
    public ref T Find(int line)
    {
        if ((uint)(line - first) >= (uint)count) start = ref Seek(store, line, out first, out count);
        return ref Unsafe.Add(ref start, (nint)(line - first) * length);
    }

    private static ref T Seek(DenseStore<T> store, int line, out int first, out int count)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)line, (uint)store.Count);
        int block = LineStore.BlockOf(store.Starts, line);
        first = store.Starts[block];
        count = store.Starts[block + 1] - first;
        return ref Simd.Start(store.Blocks[block].Span, count * store.Length);
    }
}
