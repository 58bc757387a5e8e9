using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>Dense lines of doubles or floats, in blocks of whole lines so that the total may pass 2^31 entries.</summary>
internal sealed class DenseStore<T> : LineStore
    where T : unmanaged
{
    public DenseStore(IEnumerable<ReadOnlyMemory<T>> blocks, int count, int length)
        : base(count, length)
    {
        var filled = new List<ReadOnlyMemory<T>>();
        var starts = new List<int> { 0 };
        foreach (ReadOnlyMemory<T> block in blocks)
        {
            if (block.IsEmpty)
                continue;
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

    [MethodImpl(Simd.Hot)]
    public override double DotLine(int line, double shift, ReadOnlySpan<double> vector) =>
        DenseLine<T>.Dot(Line(line), shift, vector);

    [MethodImpl(Simd.Hot)]
    public override double WeighLine(int line, double shift, double scale, ReadOnlySpan<double> weights) =>
        DenseLine<T>.Weigh(Line(line), shift, scale, weights);

    [MethodImpl(Simd.Hot)]
    public override void AddLine(
        int line,
        double shift,
        double factor,
        ReadOnlySpan<double> weights,
        Span<double> vector
    ) => DenseLine<T>.Add(Line(line), shift, factor, weights, vector);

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
        ArraySegment<T> copy = AlignedBuffer.Allocate<T>(columns.Length * Count);
        LineGroup<T> group = default;
        for (int row = 0; row < Count && !columns.IsEmpty; row += 8)
        {
            // Eight rows at a time fill a cache line of each copy.
            int rows = Math.Min(8, Count - row);
            for (int s = 0; s < rows; s++)
                group.At(s).MoveTo(this, row + s);
            for (int k = 0; k < columns.Length; k++)
            {
                int column = columns[k];
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)column, (uint)Length);
                Span<T> target = copy.AsSpan(k * Count + row, rows);
                for (int s = 0; s < target.Length; s++)
                    target[s] = Unsafe.Add(ref group.At(s).Start, column);
            }
        }

        return new DenseStore<T>(
            [.. (earlier as DenseStore<T>)?.Blocks ?? [], copy],
            (earlier?.Count ?? 0) + columns.Length,
            Count
        );
    }
}
