namespace L1Native.IO;

/// <summary>A sparse matrix from <c>scipy.sparse.save_npz</c>.</summary>
internal sealed class NpzData : ParsedData
{
    private readonly Entries entries;
    private readonly int columns;

    private NpzData(ReadContext context, NpzArchive archive)
        : base(context)
    {
        context.RequireNoColumnOptions();

        (double rows, double width) = ReadShape(archive);
        long count = archive.CountOf("data");
        RequirePossibleSize(rows, width, count);

        Rows = (int)rows;
        columns = (int)width;
        entries = OpenEntries(archive, count);
        if (context.Missing == MissingValues.Drop)
            entries.Visit(EntryParts.Rows | EntryParts.Values, FindGaps);
    }

    /// <summary>Reads an archive of either a sparse matrix or one dense array.</summary>
    public static ParsedData Read(ReadContext context, InputFile input)
    {
        var archive = new NpzArchive(input.Seekable());
        if (archive.Has("format") && archive.Has("shape"))
            return new NpzData(context, archive);

        if (archive.Names.Count > 1)
        {
            throw context.Fault(
                $"it holds the arrays {Wording.List(archive.Names)}: "
                    + "expected one array, or a matrix from scipy.sparse.save_npz."
            );
        }

        NpzArray array = archive.Open(archive.Names.First());
        return new NpyData(context, array.Header, array.Stream);
    }

    public override DataSchema Describe(RowFilter filter) => UnnamedSchema(columns, filter, isSparse: true);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer)
    {
        RequireColumns(columns, schema);
        return SparseBuilder.Build(Context, entries, columns, filter, imputer);
    }

    private Entries OpenEntries(NpzArchive archive, long count)
    {
        string name = archive.Word("format");
        return name switch
        {
            "csr" => new NpzEntries(archive, SciPyFormat.CompressedRows, Rows, columns, count),
            "csc" => new NpzEntries(archive, SciPyFormat.CompressedColumns, Rows, columns, count),
            "coo" => new NpzEntries(archive, SciPyFormat.Coordinates, Rows, columns, count),
            "bsr" => GridEntries.OfBlocks(archive, Rows, columns),
            "dia" => GridEntries.OfDiagonals(archive, Rows, columns),
            _ => throw Context.Fault(
                $"the sparse format {Wording.Quote(name)} is unsupported. Save matrix.tocsc() instead."
            ),
        };
    }

    private (double Rows, double Columns) ReadShape(NpzArchive archive)
    {
        double[] shape = new double[2];
        if (archive.CountOf("shape") != shape.Length)
            throw Context.Fault("the sparse array does not have two dimensions.");

        archive.Values("shape").Next(shape);
        return (shape[0], shape[1]);
    }

    private void RequirePossibleSize(double rows, double width, long count)
    {
        // NaN fails these comparisons too.
        if (!(rows >= 0 && width >= 0))
            throw Context.Fault("the sparse matrix has a negative size.");
        Context.RequirePlausibleShape((long)rows, (long)width, count);
        Limits.RequireMemory(SparseBuilder.BytesPerEntry * count);
    }

    private void FindGaps(ReadOnlySpan<int> rows, ReadOnlySpan<int> features, ReadOnlySpan<double> values)
    {
        for (int k = 0; k < values.Length; k++)
        {
            if (double.IsNaN(values[k]) && features[k] != GridEntries.NoColumn && Context.Needs(features[k]))
                Gaps.Add(rows[k], features[k]);
        }
    }
}
