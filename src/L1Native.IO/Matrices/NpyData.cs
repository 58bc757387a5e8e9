namespace L1Native.IO;

/// <summary>A NumPy array of one or two dimensions: mapped where the file allows it, and loaded otherwise.</summary>
internal sealed class NpyData : ParsedData
{
    private readonly NpyHeader header;
    private readonly int columns;
    private readonly FileStream? mappable;
    private NumberSource source;

    public NpyData(ReadContext context, NpyHeader header, Stream stream, FileStream? file = null)
        : base(context)
    {
        context.RequireNoColumnOptions();
        if (header.Shape.Length is not (1 or 2))
            throw context.Fault($"the array has {Wording.Count(header.Shape.Length, "dimension")}: expected 1 or 2.");
        (long rows, long width) = (header.Shape[0], header.Shape.Length == 2 ? header.Shape[1] : 1);
        if (header.Shape.Length == 1 && context.Saved?.FeatureCount is > 1 and int features && rows == features)
            (rows, width) = (1, rows);
        context.RequirePlausibleShape(rows, width, (long)header.Count);
        (this.header, Rows, columns) = (header, (int)rows, (int)width);

        // A problem has nothing to dispose, so its matrix is mapped only when it is too large to copy lightly.
        bool wanted =
            !context.IsOneColumn && header.Count > (context.Purpose == Purpose.Matrix ? Limits.SmallBytes : 0);
        mappable =
            wanted && header is { Type: "f8" or "f4", IsSwapped: false } && header.Length % header.ItemBytes == 0
                ? file
                : null;
        source = Checked(stream);
        if (context.DropsMissing && !context.IsOneColumn)
            FindIncompleteRows(stream);
    }

    public static NpyData Read(ReadContext context, InputFile input)
    {
        var header = NpyHeader.Read(input.Stream);
        header.RequireSize(input.MostBytes, input.Stream.CanSeek);
        return new NpyData(context, header, input.Stream, input.Mappable);
    }

    public override DataSchema Describe(RowFilter filter) => Unnamed(columns, filter, isSparse: false);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter)
    {
        RequireColumns(columns, schema);
        if (mappable is null || filter.Dropped > 0)
            return DenseBuilder.Build(Rows, columns, header.Order, source, filter, Context.Options);
        var file = new MappedFile(mappable);
        Mapping = file;
        (int lines, int length) = header.Order == StorageOrder.ColumnMajor ? (columns, Rows) : (Rows, columns);
        return header.Type == "f8"
            ? DenseOperator.FromBlocks(
                file.Blocks<double>(header.Length, lines, length, Context.Options.BlockEntries),
                Rows,
                columns,
                header.Order
            )
            : DenseOperator.FromBlocks(
                file.Blocks<float>(header.Length, lines, length, Context.Options.BlockEntries),
                Rows,
                columns,
                header.Order
            );
    }

    private (int Row, int Column) PlaceOf(long entry) =>
        header.Order == StorageOrder.ColumnMajor
            ? ((int)(entry % Rows), (int)(entry / Rows))
            : ((int)(entry / columns), (int)(entry % columns));

    private NumberSource Checked(Stream stream)
    {
        var values = new NpyValues(header, stream);
        long done = 0;
        return numbers =>
        {
            values.Next(numbers);
            for (int i = 0; i < numbers.Length; i++)
            {
                if (!Context.Accepts(numbers[i]))
                    throw Context.BadEntry(numbers[i], PlaceOf(done + i).Row, PlaceOf(done + i).Column);
            }

            done += numbers.Length;
        };
    }

    /// <summary>Takes a pass of its own. A stream that cannot be read twice is kept in memory meanwhile.</summary>
    private void FindIncompleteRows(Stream stream)
    {
        NumberPile? kept = stream.CanSeek ? null : new NumberPile(Context.Options.SinglePrecision);
        long start = stream.CanSeek ? stream.Position : 0,
            count = (long)Rows * columns;
        var incomplete = new HashSet<int>();
        double[] buffer = new double[Math.Min(count, 1 << 14)];
        for (long done = 0; done < count; done += buffer.Length)
        {
            Span<double> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, count - done));
            source(part);
            kept?.Add(part);
            for (int i = 0; i < part.Length; i++)
            {
                if (double.IsNaN(part[i]))
                    incomplete.Add(PlaceOf(done + i).Row);
            }
        }

        IncompleteRows.AddRange(incomplete);
        if (stream.CanSeek)
            stream.Position = start;
        source = kept?.Drain() ?? Checked(stream);
    }
}
