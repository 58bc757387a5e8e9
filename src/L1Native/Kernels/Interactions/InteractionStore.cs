using System.Runtime.CompilerServices;

namespace L1Native.Kernels;

/// <summary>
/// Columns that are products of numbers and categories, and are worked out from those whenever they are read. Its lines
/// are always its columns.
/// </summary>
internal sealed class InteractionStore : LineStore
{
    /// <summary>Rows are taken in blocks, so that the factors that many products share stay in the cache.</summary>
    public const int BlockRows = 1024;

    /// <summary>With more columns than this for each strip, most entries are zeros.</summary>
    private const long MostDenseLinesPerStrip = 4;

    private static readonly double[] Ones = [.. Enumerable.Repeat(1.0, BlockRows)];

    private readonly Strip[] strips;
    private readonly int[] stripOfLine;
    private readonly bool isSparse;

    public InteractionStore(DenseStore<double> numbers, double[] centres, Strip[] strips, int count)
        : base(count, numbers.Length)
    {
        Numbers = numbers;
        Centres = centres;
        this.strips = strips;
        isSparse = count > MostDenseLinesPerStrip * strips.Length;
        stripOfLine = new int[count];
        for (int k = 0; k < strips.Length; k++)
            stripOfLine.AsSpan(strips[k].FirstLine, strips[k].Cells).Fill(k);
    }

    /// <summary>The factors that are numbers. One column may be there twice, with different centres.</summary>
    public DenseStore<double> Numbers { get; }

    /// <summary>What each of them loses as it is read.</summary>
    public double[] Centres { get; }

    public override bool IsSparse => isSparse;

    /// <summary>The entries that a stored copy would have, where every row has a level of every category.</summary>
    public override long Entries => (long)(isSparse ? strips.Length : Count) * Length;

    public override long Bytes =>
        sizeof(double) * Numbers.Blocks.Distinct().Sum(block => (long)block.Length)
        + strips.SelectMany(strip => strip.Categories).Distinct().Sum(levels => levels.Bytes);

    /// <summary>Threads that race here make equal lists.</summary>
    private int[] SparseEntries => field ??= CountSparseEntries();

    [MethodImpl(Simd.Inline)]
    public ref readonly Strip StripOf(int line) => ref strips[stripOfLine[line]];

    public override bool IsProduct(int column) =>
        StripOf(column).Numbers.Length + StripOf(column).Categories.Length > 1;

    public override int EntriesIn(int column, bool byColumn) => EntriesOf(column);

    public override int EntriesOf(int line) => isSparse ? SparseEntries[line] : Length;

    public override double EntryAt(int line, int element)
    {
        Span<double> entry = [0];
        Write(line, element, entry);
        return entry[0];
    }

    public override bool Overlaps(ReadOnlySpan<double> memory) => Numbers.Overlaps(memory);

    public override MemoryLease Lease() => Numbers.Lease();

    /// <summary>One of the numbers, over a block of rows.</summary>
    [MethodImpl(Simd.Inline)]
    public Centred Factor(int number, Range block) => new(Numbers.Line(number)[block], Centres[number]);

    /// <summary>The product of some numbers over a block of rows. It may be written to the buffer.</summary>
    [MethodImpl(Simd.Inline)]
    public Centred Multiply(ReadOnlySpan<int> numbers, Range block, Span<double> buffer)
    {
        if (numbers.IsEmpty)
            return new(Ones.AsSpan(0, block.End.Value - block.Start.Value), centre: 0);

        Centred product = Factor(numbers[0], block);
        foreach (int number in numbers[1..])
            product = new(product.Times(Factor(number, block), buffer), centre: 0);
        return product;
    }

    /// <summary>Writes a line's entries from a given row on, zeros included.</summary>
    [MethodImpl(Simd.Hot)]
    public void Write(int line, int firstRow, Span<double> entries)
    {
        ref readonly Strip strip = ref StripOf(line);
        using var buffer = Scratch.ForIndices(BlockRows);

        // A lone factor is only read. Holding one back leaves a last multiplication, which writes the entries.
        ReadOnlySpan<int> first = strip.Numbers.AsSpan(0, Math.Min(1, strip.Numbers.Length));
        ReadOnlySpan<int> later = strip.Numbers.AsSpan(first.Length);
        for (int done = 0; done < entries.Length; done += BlockRows)
        {
            Span<double> part = entries.Slice(done, Math.Min(BlockRows, entries.Length - done));
            Range block = (firstRow + done)..(firstRow + done + part.Length);
            Multiply(later, block, part).Times(Multiply(first, block, part), part);
            if (strip.IsPlain)
                continue;

            ReadOnlySpan<int> cells = strip.CellsOf(block, buffer.Indices);
            int cell = line - strip.FirstLine;
            for (int i = 0; i < part.Length; i++)
                part[i] = BitConverter.Int64BitsToDouble(
                    BitConverter.DoubleToInt64Bits(part[i]) & Mask(cells[i], cell)
                );
        }
    }

    public double[] Read(int line)
    {
        double[] entries = new double[Length];
        Write(line, firstRow: 0, entries);
        return entries;
    }

    /// <summary>The entries that a sparse copy of a line stores, in buffers that are as long as a line.</summary>
    [MethodImpl(Simd.Hot)]
    public SparseLine Gather(int line, Span<int> rowBuffer, Span<double> valueBuffer)
    {
        ref readonly Strip strip = ref StripOf(line);
        ReadOnlySpan<int> rows = strip.IsPlain
            ? Identity.Order(Length)
            : strip.RowsOf(line - strip.FirstLine, rowBuffer);
        Span<double> values = valueBuffer[..rows.Length];
        values.Fill(1);
        foreach (int number in strip.Numbers)
        {
            ReadOnlySpan<double> factor = Numbers.Line(number);
            double centre = Centres[number];
            for (int k = 0; k < values.Length; k++)
                values[k] *= factor[rows[k]] - centre;
        }

        Interruption.CountEntries(rows.Length);
        return new SparseLine(rows, values);
    }

    public override void Dot(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> vector,
        Span<double> result
    ) => new InteractionDot(this, lines, shifts.PerLine, vector, result).Compute();

    public override void Sum(
        ReadOnlySpan<int> lines,
        Shifts shifts,
        ReadOnlySpan<double> coefficients,
        Span<double> result
    ) => new InteractionSum(this, lines, shifts.PerLine, coefficients, result).Compute();

    public override void Gram(
        bool byColumn,
        ReadOnlySpan<ColumnTerm> terms,
        int from,
        ReadOnlySpan<double> weights,
        Span<double> gram,
        int stride
    ) => InteractionGram.Fill(this, terms, from, weights, gram, stride);

    public override void Moments(
        bool byColumn,
        ReadOnlySpan<double> weights,
        Span<double> means,
        Span<double> deviations
    ) => InteractionMoments.Compute(this, weights, means, deviations);

    /// <summary>The copies are sparse.</summary>
    public override LineStore CopyColumns(ReadOnlySpan<int> columns, LineStore? earlier)
    {
        int[] pointers = new int[columns.Length + 1];
        for (int k = 0; k < columns.Length; k++)
            pointers[k + 1] = checked(pointers[k] + SparseEntries[columns[k]]);

        int[] indices = BufferPool.AtLeast<int>(pointers[^1]);
        double[] values = BufferPool.AtLeast<double>(pointers[^1]);
        using var rows = Scratch.ForIndices(Length);
        for (int k = 0; k < columns.Length; k++)
            Gather(columns[k], rows.Indices, values.AsSpan(pointers[k])).Indices.CopyTo(indices.AsSpan(pointers[k]));

        return SparseStore.Join(earlier, new SparseBlock(columns.Length, Length, pointers, indices, values));
    }

    /// <summary>The same matrix, but for some columns that are given whole.</summary>
    public InteractionStore WithColumns(Dictionary<int, double[]> replacements)
    {
        List<ReadOnlyMemory<double>> added = [];
        var changed = new List<Strip>();
        foreach (Strip strip in strips)
        {
            IEnumerable<int> lines = Enumerable.Range(strip.FirstLine, strip.Cells);
            if (!lines.Any(replacements.ContainsKey))
            {
                changed.Add(strip);
                continue;
            }

            // A strip cannot lose one cell, so each of its cells becomes a column of numbers.
            foreach (int line in lines)
            {
                double[] entries = replacements.GetValueOrDefault(line) ?? Read(line);
                changed.Add(new Strip(line, [Numbers.Count + added.Count], Categories: []));
                added.Add(entries);
            }
        }

        var numbers = new DenseStore<double>([.. Numbers.Blocks, .. added], Numbers.Count + added.Count, Length);
        return new InteractionStore(numbers, [.. Centres, .. new double[added.Count]], [.. changed], Count);
    }

    /// <summary>All ones where a row is in a cell, without a branch that would be mispredicted.</summary>
    [MethodImpl(Simd.Inline)]
    private static long Mask(int cellOfRow, int cell) => -(cellOfRow == cell ? 1L : 0);

    [MethodImpl(Simd.Hot)]
    private int[] CountSparseEntries()
    {
        int[] counts = new int[Count];
        using var buffer = Scratch.ForIndices(Length);
        foreach (Strip strip in strips)
        {
            if (strip.IsPlain)
            {
                counts[strip.FirstLine] = Length;
                continue;
            }

            foreach (int cell in strip.CellsOf(.., buffer.Indices))
            {
                if (cell != Levels.None)
                    counts[strip.FirstLine + cell]++;
            }
        }

        return counts;
    }
}
