using System.Buffers;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace L1Native.Kernels;

/// <summary>
/// Dense lines of doubles or floats, in blocks of whole lines so that the total may pass 2^31 entries.
/// </summary>
internal sealed class DenseStore<T> : LineStore
    where T : unmanaged
{
    /// <summary>The least share of a pass over the entries that repays handing it to another thread.</summary>
    public const double EntriesPerThread = 50_000;

    private readonly IPinnable[] owners;

    public DenseStore(IEnumerable<ReadOnlyMemory<T>> blocks, int count, int length)
        : base(count, length)
    {
        var filled = new List<ReadOnlyMemory<T>>();
        var starts = new List<int> { 0 };
        var managers = new List<IPinnable>();
        foreach (ReadOnlyMemory<T> block in blocks)
        {
            if (block.IsEmpty)
                continue;
            if (MemoryMarshal.TryGetMemoryManager(block, out MemoryManager<T>? manager))
                managers.Add(manager);
            filled.Add(block);
            starts.Add(starts[^1] + block.Length / length);
        }

        owners = managers.ToArray();
        Blocks = filled.ToArray();
        Starts = starts.ToArray();
    }

    public ReadOnlyMemory<T>[] Blocks { get; }

    /// <summary>Each block's first line, and then the line count.</summary>
    public int[] Starts { get; }

    public long LineBytes => (long)Length * Unsafe.SizeOf<T>();

    public override long Entries => (long)Count * Length;

    public override long Bytes => Entries * Unsafe.SizeOf<T>();

    public override int EntriesIn(int column, bool byColumn) => byColumn ? Length : Count;

    public override int EntriesOf(int line) => Length;

    public override double EntryAt(int line, int element) =>
        Scalar.Load(ref Simd.Start(Line(line)[element..], 1), 0).Raw;

    public override bool Overlaps(ReadOnlySpan<double> memory)
    {
        ReadOnlySpan<T> asEntries = MemoryMarshal.Cast<double, T>(memory[..Math.Min(memory.Length, int.MaxValue / 2)]);
        foreach (ReadOnlyMemory<T> block in Blocks)
        {
            if (block.Span.Overlaps(asEntries))
                return true;
        }

        return false;
    }

    public override MemoryLease Lease() => new(owners);

    [MethodImpl(Simd.Inline)]
    public ReadOnlySpan<T> Line(int line)
    {
        if (Length == 0)
            return default;
        int block = BlockOf(Starts, line);
        return Blocks[block].Span.Slice((line - Starts[block]) * Length, Length);
    }

    public override void Dot(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> vector,
        Span<double> result
    ) => new DenseDot<T>(this, lines, shifts, vector, result).Compute();

    public override void Sum(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    ) => new DenseSum<T>(this, lines, shifts, coefficients, result).Compute();

    public override void Gram(
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    ) => DenseGram<T>.Fill(this, byColumn, terms, from, weights, gram, stride);

    public override void Moments(
        bool byColumn,
        ReadOnlySpan<double> weights,
        Span<double> means,
        Span<double> deviations
    ) => new DenseMoments<T>(this, byColumn, weights).Compute(means, deviations);

    [MethodImpl(Simd.Hot)]
    public override LineStore CopyColumns(ReadOnlySpan<int> columns, LineStore? earlier)
    {
        ArraySegment<T> copy = AlignedBuffer.BorrowZeros<T>(columns.Length * Count);
        if (!columns.IsEmpty)
            TransposeInto(copy, columns);

        ReadOnlyMemory<T>[] earlierBlocks = (earlier as DenseStore<T>)?.Blocks ?? [];
        int earlierCount = earlier?.Count ?? 0;
        return new DenseStore<T>([.. earlierBlocks, copy], earlierCount + columns.Length, Count);
    }

    /// <summary>Copies columns a group of rows at a time, which fills a cache line of each copy.</summary>
    [MethodImpl(Simd.Inline)]
    private void TransposeInto(Span<T> copy, ReadOnlySpan<int> columns)
    {
        LineGroup<T> group = default;
        for (int row = 0; row < Count; row += LineGroup.Size)
        {
            int rows = Math.Min(LineGroup.Size, Count - row);
            Interruption.CountEntries((long)rows * Length);
            for (int s = 0; s < rows; s++)
                group.At(s).MoveTo(this, row + s);

            for (int k = 0; k < columns.Length; k++)
            {
                int column = columns[k];
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Length);
                Span<T> target = copy.Slice(k * Count + row, rows);
                for (int s = 0; s < target.Length; s++)
                    target[s] = Unsafe.Add(ref group.At(s).Start, column);
            }
        }
    }
}
