namespace L1Native.IO;

/// <summary>
/// Sorts entries into compressed columns by a counting sort: one pass counts each column's entries, and later passes
/// put each entry in its place.
/// </summary>
internal sealed class SparseBuilder
{
    /// <summary>An entry of the finished matrix is a value and a row.</summary>
    public const double BytesPerEntry = sizeof(double) + sizeof(int);

    /// <summary>At the peak, a staged entry is still there when the matrix has room for its value.</summary>
    private const double PeakBytesPerStagedEntry = BytesPerEntry + sizeof(double);

    /// <summary>A column has a pointer and a cursor.</summary>
    private const double BytesPerColumn = 2 * sizeof(int);

    private readonly ReadContext context;
    private readonly int firstIndex;
    private readonly List<SparseBlock> blocks = [];

    /// <summary>For each column, first the number of its entries, and then the next free slot in its block.</summary>
    private readonly int[] cursors;

    /// <summary>Null where there is only one block.</summary>
    private int[]? blockOfColumn;

    private SparseBuilder(ReadContext context, int columns, int firstIndex)
    {
        this.context = context;
        this.firstIndex = firstIndex;
        cursors = new int[columns];
    }

    /// <summary>
    /// Builds the kept rows from entries whose columns count from <paramref name="firstIndex"/>. Entries in the same
    /// place are added up, and those beyond the last column are left out.
    /// </summary>
    public static SparseOperator Build(
        ReadContext context,
        Entries entries,
        int columns,
        RowFilter filter,
        Imputer? imputer,
        int firstIndex = 0
    )
    {
        double bytesPerEntry = entries.IsInMemory ? PeakBytesPerStagedEntry : BytesPerEntry;
        Limits.RequireMemory(bytesPerEntry * entries.Count + BytesPerColumn * columns);

        var builder = new SparseBuilder(context, columns, firstIndex);
        entries.Visit(EntryParts.Columns, builder.CountByColumn);
        builder.CutIntoBlocks();
        builder.PlaceAll(entries);
        builder.Tidy(filter);

        int[][] markers = imputer?.Complete(filter.Kept, builder.ColumnAt) ?? [];
        if (markers.Length > 0)
            builder.blocks.Add(SparseBlock.OfOnes(columns, markers));
        return SparseOperator.Join([.. builder.blocks.Select(block => block.ToOperator(filter.Kept))]);
    }

    private StoredColumn<double> ColumnAt(int column) => blocks[blockOfColumn?[column] ?? 0].ColumnAt(column);

    private void CountByColumn(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        context.ThrowIfCancelled();
        int[] counts = cursors;
        foreach (int index in columns)
        {
            int column = index - firstIndex;
            if ((uint)column >= (uint)counts.Length)
                continue;

            counts[column]++;
            if (counts[column] > Limits.Dimension)
                throw new InvalidDataException(Invariant($"a column has more than {Limits.Dimension} entries."));
        }
    }

    /// <summary>There is always a block, even for no columns.</summary>
    private void CutIntoBlocks()
    {
        int first = 0;
        do
        {
            int end = EndOfBlock(first);
            if (first > 0)
            {
                blockOfColumn ??= new int[cursors.Length];
                blockOfColumn.AsSpan(first..end).Fill(blocks.Count);
            }

            blocks.Add(new SparseBlock(first, cursors.AsSpan(first..end)));
            first = end;
        } while (first < cursors.Length);
    }

    /// <summary>A block takes as many columns as fit, and at least one.</summary>
    private int EndOfBlock(int first)
    {
        int[] counts = cursors;
        int mostEntries = context.Options.BlockEntries;
        long total = 0;
        for (int column = first; column < counts.Length; column++)
        {
            total += counts[column];
            if (total > mostEntries && column > first)
                return column;
        }

        return counts.Length;
    }

    private void PlaceAll(Entries entries)
    {
        if (entries.IsInMemory)
        {
            // The staged values are gone before the row indices are placed, which keeps the peak at 5/3 of the matrix.
            Place(entries, EntryParts.Values);
            Place(entries, EntryParts.Rows);
        }
        else
        {
            Place(entries, EntryParts.Rows | EntryParts.Values);
        }
    }

    private void Place(Entries entries, EntryParts parts)
    {
        foreach (SparseBlock block in blocks)
        {
            block.ColumnStarts.CopyTo(cursors.AsSpan(block.FirstColumn));
            block.Allocate(parts, context.Options);
        }

        entries.Visit(parts, Scatter);
    }

    private void Scatter(ReadOnlySpan<int> rows, ReadOnlySpan<int> columns, ReadOnlySpan<double> values)
    {
        context.ThrowIfCancelled();
        int[] freeSlots = cursors;
        SparseBlock block = blocks[0];
        for (int k = 0; k < columns.Length; k++)
        {
            int column = columns[k] - firstIndex;
            if ((uint)column >= (uint)freeSlots.Length)
                continue;
            if (blockOfColumn is not null)
                block = blocks[blockOfColumn[column]];

            int slot = freeSlots[column];
            freeSlots[column] = slot + 1;
            if (!rows.IsEmpty)
                block.Rows[slot] = rows[k];
            if (!values.IsEmpty)
                block.Values[slot] = values[k];
        }
    }

    private void Tidy(RowFilter filter)
    {
        int[]? newRows = filter.Places();
        long repeats = 0;
        foreach (SparseBlock block in blocks)
        {
            block.Tidy(context, newRows);
            repeats += block.Repeats;
        }

        if (repeats == 0)
            return;
        context.Note($"{Wording.Count(repeats, "value")} had the row and column of another, and they were added up.");
    }
}
