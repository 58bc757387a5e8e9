namespace L1Native.IO;

/// <summary>A sparse matrix from <c>scipy.sparse.save_npz</c>. Each pass streams from the archive, so only the finished matrix is in memory.</summary>
internal sealed class NpzData : ParsedData
{
    private readonly Entries entries;
    private readonly int columns;

    private NpzData(ReadContext context, NpzArchive archive)
        : base(context)
    {
        context.RequireNoColumnOptions();
        string format = archive.Word("format");
        if (format is not ("csr" or "csc" or "coo"))
            throw context.Fault($"the sparse format {Wording.Quote(format)} is not read. Save matrix.tocsc() instead.");
        if (archive.CountOf("shape") != 2)
            throw context.Fault("the sparse array does not have two dimensions.");
        NpyValues shape = archive.Values("shape");
        (double rows, double width, long count) = (shape.Next(), shape.Next(), archive.CountOf("data"));
        if (!(rows >= 0 && width >= 0))
            throw context.Fault("the sparse matrix has a negative size.");
        context.RequirePlausibleShape((long)rows, (long)width, count);
        Limits.RequireMemory(12.0 * count);
        (Rows, columns) = ((int)rows, (int)width);
        entries = new Streamed(archive, format, Rows, columns, count);
        if (context.DropsMissing)
            entries.Visit(EntryParts.Rows | EntryParts.Values, NoteIncompleteRows);
    }

    public static ParsedData Read(ReadContext context, InputFile input)
    {
        var archive = new NpzArchive(input.Seekable());
        if (archive.Has("format") && archive.Has("shape"))
            return new NpzData(context, archive);
        if (archive.Names.Count > 1)
        {
            throw context.Fault(
                $"it holds the arrays {Wording.List(archive.Names)}: expected one array, or a matrix from scipy.sparse.save_npz."
            );
        }

        (NpyHeader header, Stream stream) = archive.Open(archive.Names.First());
        return new NpyData(context, header, stream);
    }

    public override DataSchema Describe(RowFilter filter) => Unnamed(columns, filter, isSparse: true);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter)
    {
        RequireColumns(columns, schema);
        return SparseBuilder.Build(Context, entries, columns, filter);
    }

    private void NoteIncompleteRows(ReadOnlySpan<int> rows, ReadOnlySpan<int> _, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (double.IsNaN(values[k]))
                IncompleteRows.Add(rows[k]);
        }
    }

    private sealed class Streamed : Entries
    {
        private readonly NpzArchive archive;
        private readonly Func<IndexSource> openRows,
            openColumns;
        private IndexSource? rowSource,
            columnSource;
        private NpyValues? valueSource;

        public Streamed(NpzArchive archive, string format, int rows, int columns, long count)
        {
            (this.archive, Count) = (archive, count);
            (openRows, openColumns) = format switch
            {
                "csr" => (Runs(rows), Indices("indices", columns)),
                "csc" => (Indices("indices", rows), Runs(columns)),
                _ => (Indices("row", rows), Indices("col", columns)),
            };
        }

        private delegate void IndexSource(Span<int> indices);

        public override long Count { get; }

        public override bool IsInMemory => false;

        protected override void Start(EntryParts parts) =>
            (rowSource, columnSource, valueSource) = (openRows(), openColumns(), archive.Values("data"));

        protected override void Next(Span<int> rows, Span<int> columns, Span<double> values)
        {
            rowSource!(rows);
            columnSource!(columns);
            valueSource!.Next(values);
        }

        private void RequireCount(string name, long expected)
        {
            long count = archive.CountOf(name);
            if (count != expected)
                throw new InvalidDataException(
                    Invariant($"the array '{name}' has {count} entries: expected {expected} entries.")
                );
        }

        private Func<IndexSource> Indices(string name, int bound)
        {
            RequireCount(name, Count);
            double[] buffer = new double[Math.Min(Count, BatchLength)];
            return () =>
            {
                NpyValues source = archive.Values(name);
                return indices =>
                {
                    source.Next(buffer.AsSpan(0, indices.Length));
                    for (int k = 0; k < indices.Length; k++)
                    {
                        indices[k] = (int)buffer[k];
                        if (indices[k] != buffer[k] || (uint)indices[k] >= (uint)bound)
                            throw BadIndex(name, buffer[k], bound);
                    }
                };
            };
        }

        private static InvalidDataException BadIndex(string name, double index, int bound) =>
            new(Invariant($"the array '{name}' holds the index {index}, outside 0 to {bound - 1}."));

        private Func<IndexSource> Runs(int lines)
        {
            RequireCount("indptr", lines + 1L);
            NpyValues source = archive.Values("indptr");
            long[] pointers = new long[lines + 1];
            for (int k = 0; k <= lines; k++)
            {
                pointers[k] = (long)source.Next();
                if ((k == 0 ? pointers[k] != 0 : pointers[k] < pointers[k - 1]) || (k == lines && pointers[k] != Count))
                {
                    throw new InvalidDataException(
                        Invariant($"the array 'indptr' does not rise from 0 to the {Count} entries.")
                    );
                }
            }

            return () =>
            {
                int line = 0;
                return new RunExpander(() => -pointers[line] + pointers[++line]).Next;
            };
        }
    }
}
