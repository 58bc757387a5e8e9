namespace L1Native.IO;

/// <summary>Sorts entries into compressed columns: one pass counts them, and later passes put each in its place.</summary>
internal sealed class SparseBuilder
{
    private readonly List<Block> blocks = [];
    private readonly int[] next;
    private readonly int firstIndex,
        threads;
    private int[]? blockOf;

    private SparseBuilder(int columns, int firstIndex, int threads) =>
        (next, this.firstIndex, this.threads) = (new int[columns], firstIndex, threads);

    /// <summary>Builds the kept rows. Entries in the same place are added up, and those beyond the last column are left out.</summary>
    public static SparseOperator Build(
        ReadContext context,
        Entries entries,
        int columns,
        RowFilter filter,
        int firstIndex = 0
    )
    {
        Limits.RequireMemory((entries.IsInMemory ? 20.0 : 12.0) * entries.Count + 8.0 * columns);
        var builder = new SparseBuilder(columns, firstIndex, context.Options.Threads);
        entries.Visit(EntryParts.Columns, builder.Count);
        builder.CutIntoBlocks(context.Options.BlockEntries);
        if (entries.IsInMemory)
        {
            // The staged values are gone before the row indices are placed, which keeps the peak at 5/3 of the matrix.
            builder.Place(entries, EntryParts.Values);
            builder.Place(entries, EntryParts.Rows);
        }
        else
        {
            builder.Place(entries, EntryParts.Rows | EntryParts.Values);
        }

        int[]? places = filter.Places();
        long repeats = builder.blocks.Sum(block => block.Tidy(context, places));
        if (repeats > 0)
            context.Note(
                $"{Wording.Count(repeats, "value")} had the row and column of another, and they were added up."
            );
        return SparseOperator.Join([
            .. builder.blocks.Select(block =>
                SparseOperator.FromColumns(
                    filter.Kept,
                    block.Pointers.Length - 1,
                    block.Pointers,
                    block.Indices,
                    block.Values
                )
            ),
        ]);
    }

    private void Count(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        foreach (int index in columns)
        {
            if ((uint)(index - firstIndex) < (uint)next.Length && ++next[index - firstIndex] > Limits.Dimension)
            {
                throw new InvalidDataException(Invariant($"a column has more than {Limits.Dimension} entries."));
            }
        }
    }

    private void CutIntoBlocks(int mostEntries)
    {
        int first = 0;
        do
        {
            int end = first;
            for (long total = 0; end < next.Length && (end == first || total + next[end] <= mostEntries); end++)
                total += next[end];
            int[] pointers = new int[end - first + 1];
            for (int k = 0; k < end - first; k++)
                pointers[k + 1] = pointers[k] + next[first + k];
            if (first > 0)
                (blockOf ??= new int[next.Length]).AsSpan(first..end).Fill(blocks.Count);
            blocks.Add(new Block(first, pointers));
            first = end;
        } while (first < next.Length);
    }

    private void Place(Entries entries, EntryParts parts)
    {
        foreach (Block block in blocks)
        {
            block.Pointers.AsSpan(..^1).CopyTo(next.AsSpan(block.FirstColumn));
            if (parts.HasFlag(EntryParts.Rows))
                block.Indices = LargeArrays.Touch(LargeArrays.Allocate<int>(block.Pointers[^1]), threads);
            if (parts.HasFlag(EntryParts.Values))
                block.Values = LargeArrays.Touch(LargeArrays.Allocate<double>(block.Pointers[^1]), threads);
        }

        entries.Visit(parts, Scatter);
    }

    private void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        Block block = blocks[0];
        for (int k = 0; k < columns.Length; k++)
        {
            int column = columns[k] - firstIndex;
            if ((uint)column >= (uint)next.Length)
                continue;
            if (blockOf is not null)
                block = blocks[blockOf[column]];
            int slot = next[column]++;
            if (!rows.IsEmpty)
                block.Indices[slot] = rows[k];
            if (!values.IsEmpty)
                block.Values[slot] = values[k];
        }
    }

    private sealed class Block(int firstColumn, int[] pointers)
    {
        public int FirstColumn => firstColumn;

        public int[] Pointers => pointers;

        public int[] Indices { get; set; } = [];

        public double[] Values { get; set; } = [];

        /// <summary>Sorts each column, adds up repeats and closes the gaps of dropped rows, in place. Returns the number of repeats.</summary>
        public long Tidy(ReadContext context, int[]? places)
        {
            (int[] indices, double[] values) = (Indices, Values);
            int kept = 0,
                repeats = 0;
            for (int column = 0, start = 0; column < pointers.Length - 1; column++)
            {
                int end = pointers[column + 1],
                    previous = -1;
                if (!IsSorted(indices.AsSpan(start..end)))
                    indices.AsSpan(start..end).Sort(values.AsSpan(start..end));
                for (; start < end; start++)
                {
                    int row = indices[start];
                    if (places?[row] < 0)
                        continue;
                    if (row == previous)
                        (values[kept - 1], repeats) = (values[kept - 1] + values[start], repeats + 1);
                    else
                        (indices[kept], values[kept++], previous) = (places?[row] ?? row, values[start], row);
                    if (!double.IsFinite(values[kept - 1]) && !context.Accepts(values[kept - 1]))
                        throw context.BadEntry(values[kept - 1], row, firstColumn + column);
                }

                pointers[column + 1] = kept;
            }

            return repeats;
        }

        private static bool IsSorted(ReadOnlySpan<int> indices)
        {
            for (int k = 1; k < indices.Length; k++)
            {
                if (indices[k] < indices[k - 1])
                    return false;
            }

            return true;
        }
    }
}
