namespace L1Native.IO;

/// <summary>SciPy's formats that list each entry: csr, csc and coo.</summary>
internal enum SciPyFormat
{
    CompressedRows,
    CompressedColumns,
    Coordinates,
}

/// <summary>
/// The entries of a SciPy matrix. Each pass streams from the archive, so only the finished matrix is in memory.
/// </summary>
internal sealed class NpzEntries : Entries
{
    private readonly NpzArchive archive;
    private readonly IIndexSource rowSource;
    private readonly IIndexSource columnSource;
    private NpyValues? valueSource;

    public NpzEntries(NpzArchive archive, SciPyFormat format, int rows, int columns, long count)
    {
        this.archive = archive;
        Count = count;
        switch (format)
        {
            case SciPyFormat.CompressedRows:
                rowSource = new CompressedIndices(archive, rows, count);
                columnSource = new ListedIndices(archive, "indices", columns, count);
                break;
            case SciPyFormat.CompressedColumns:
                rowSource = new ListedIndices(archive, "indices", rows, count);
                columnSource = new CompressedIndices(archive, columns, count);
                break;
            default:
                rowSource = new ListedIndices(archive, "row", rows, count);
                columnSource = new ListedIndices(archive, "col", columns, count);
                break;
        }
    }

    /// <summary>The row of each entry, or the column of each entry.</summary>
    private interface IIndexSource
    {
        void StartPass();

        void Next(Span<int> indices);
    }

    public override long Count { get; }

    public override bool IsInMemory => false;

    protected override void StartPass(EntryParts parts)
    {
        rowSource.StartPass();
        columnSource.StartPass();
        valueSource = archive.Values("data");
    }

    protected override void ReadBatch(Span<int> rows, Span<int> columns, Span<double> values)
    {
        rowSource.Next(rows);
        columnSource.Next(columns);
        valueSource!.Next(values);
    }

    /// <summary>An array with an index for each entry.</summary>
    private sealed class ListedIndices : IIndexSource
    {
        private readonly NpzArchive archive;
        private readonly string name;
        private readonly int dimension;
        private readonly double[] buffer;
        private NpyValues? source;

        public ListedIndices(NpzArchive archive, string name, int dimension, long count)
        {
            archive.RequireCount(name, count);
            this.archive = archive;
            this.name = name;
            this.dimension = dimension;
            buffer = new double[Math.Min(count, BatchLength)];
        }

        public void StartPass() => source = archive.Values(name);

        public void Next(Span<int> indices)
        {
            Span<double> numbers = buffer.AsSpan(0, indices.Length);
            source!.Next(numbers);
            for (int k = 0; k < indices.Length; k++)
            {
                int index = (int)numbers[k];
                if (index != numbers[k] || (uint)index >= (uint)dimension)
                    throw BadIndex(numbers[k]);
                indices[k] = index;
            }
        }

        private InvalidDataException BadIndex(double index) =>
            new(Invariant($"the array '{name}' holds the index {index}, outside 0 to {dimension - 1}."));
    }

    /// <summary>The array <c>indptr</c>, which says where the entries of each row or column start.</summary>
    private sealed class CompressedIndices(NpzArchive archive, int lines, long count) : IIndexSource
    {
        private readonly long[] pointers = ReadPointers(archive, lines, count);
        private RunExpander? expander;

        public void StartPass() => expander = new RunExpander(line => pointers[line + 1] - pointers[line]);

        public void Next(Span<int> indices) => expander!.Next(indices);

        private static long[] ReadPointers(NpzArchive archive, int lines, long count)
        {
            archive.RequireCount("indptr", lines + 1L);
            NpyValues source = archive.Values("indptr");
            long[] pointers = new long[lines + 1];
            for (int k = 0; k <= lines; k++)
            {
                pointers[k] = (long)source.Next();
                bool isInOrder = k == 0 ? pointers[k] == 0 : pointers[k] >= pointers[k - 1];
                if (!isInOrder)
                    throw BadPointers(count);
            }

            return pointers[lines] == count ? pointers : throw BadPointers(count);
        }

        private static InvalidDataException BadPointers(long count) =>
            new(Invariant($"the array 'indptr' does not rise from 0 to the {count} entries."));
    }
}
