namespace L1Native.IO;

/// <summary>A NumPy array of one or two dimensions: mapped where the file allows it, and loaded otherwise.</summary>
internal sealed class NpyData : ParsedData
{
    /// <summary>
    /// A problem has nothing to dispose, so its file would stay mapped until collected. It is copied up to 64 MB.
    /// </summary>
    private const long MostCopiedProblemEntries = 1 << 23;

    /// <summary>Missing values are looked for in pieces that stay in the cache.</summary>
    private const int ScanLength = 1 << 14;

    private readonly NpyHeader header;
    private readonly int columns;

    /// <summary>Null where the entries must be loaded.</summary>
    private readonly FileStream? fileToMap;

    private NumberSource source;

    /// <param name="context">The read.</param>
    /// <param name="header">The array's header, whose size has been checked.</param>
    /// <param name="stream">The entries, which follow the header.</param>
    /// <param name="file">The plain file under the stream, if there is one.</param>
    public NpyData(ReadContext context, NpyHeader header, Stream stream, FileStream? file = null)
        : base(context)
    {
        context.RequireNoColumnOptions();
        this.header = header;

        (long rows, long width) = ShapeAsMatrix();
        context.RequirePlausibleShape(rows, width, (long)header.Count);
        Rows = (int)rows;
        columns = (int)width;

        fileToMap = IsWorthMapping() && IsReadableInPlace() ? file : null;
        source = CheckedEntries(stream);
        if (context.Missing == MissingValues.Drop && !context.IsOneColumn)
            FindGaps(stream);
    }

    private bool IsColumnMajor => header.Order == StorageOrder.ColumnMajor;

    public static NpyData Read(ReadContext context, InputFile input)
    {
        var header = NpyHeader.Read(input.Stream);
        long mostBytes = input.MostBytes ?? long.MaxValue;
        if (input.Stream.CanSeek)
            header.RequireExactly(mostBytes);
        else
            header.RequireAtMost(mostBytes);
        return new NpyData(context, header, input.Stream, input.Mappable);
    }

    public override DataSchema Describe(RowFilter filter) => UnnamedSchema(columns, filter, isSparse: false);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer)
    {
        RequireColumns(columns, schema);
        if (fileToMap is not null && filter.Dropped == 0 && imputer is null)
            return Map(fileToMap);

        return DenseBuilder.Build(Rows, columns, header.Order, source, filter, imputer, Context.Options);
    }

    /// <summary>A 1-D array is a column, unless it has just the length of one row for the model.</summary>
    private (long Rows, long Columns) ShapeAsMatrix() =>
        header.Shape switch
        {
            [long rows, long width] => (rows, width),
            [long length] when length == Context.Saved?.PlainFeatureCount && length > 1 => (1, length),
            [long length] => (length, 1),
            _ => throw Context.Fault(
                $"the array has {Wording.Count(header.Shape.Length, "dimension")}: expected 1 or 2."
            ),
        };

    private bool IsWorthMapping()
    {
        long mostCopied = Context.Purpose == Purpose.Matrix ? MostCopiedProblemEntries : 0;
        return !Context.Options.CopyToMemory && !Context.IsOneColumn && header.Count > mostCopied;
    }

    private bool IsReadableInPlace()
    {
        bool isNativeFloat = header.Type is "f8" or "f4" && !header.IsSwapped;
        bool isAligned = header.Length % header.ItemBytes == 0;
        return isNativeFloat && isAligned;
    }

    private DenseOperator Map(FileStream stream)
    {
        var file = new MappedFile(stream);
        Mapping = file;

        // A mapped file keeps its own precision.
        Rounding = null;
        return header.Type == "f8"
            ? DenseOperator.FromBlocks(BlocksOf<double>(file), Rows, columns, header.Order)
            : DenseOperator.FromBlocks(BlocksOf<float>(file), Rows, columns, header.Order);
    }

    private List<ReadOnlyMemory<T>> BlocksOf<T>(MappedFile file)
        where T : unmanaged
    {
        int lines = IsColumnMajor ? columns : Rows;
        int lineLength = IsColumnMajor ? Rows : columns;
        return file.Blocks<T>(header.Length, lines, lineLength, Context.Options.BlockEntries);
    }

    private int RowOf(long entry) => (int)(IsColumnMajor ? entry % Rows : entry / columns);

    private int ColumnOf(long entry) => (int)(IsColumnMajor ? entry / Rows : entry % columns);

    /// <summary>Reads the entries in the file's order, and refuses the first that cannot be used.</summary>
    private NumberSource CheckedEntries(Stream stream)
    {
        WatchRounding(columns, header.Order);
        var values = new NpyValues(header, stream);
        long done = 0;
        return numbers =>
        {
            Context.ThrowIfCancelled();
            values.Next(numbers);
            RequireUsable(numbers, firstEntry: done);
            Rounding?.Watch(numbers);
            done += numbers.Length;
        };
    }

    private void RequireUsable(ReadOnlySpan<double> numbers, long firstEntry)
    {
        for (int i = 0; i < numbers.Length; i++)
        {
            bool isUsable = Math.Abs(numbers[i]) <= Context.Largest;
            if (!isUsable && !Context.Accepts(numbers[i], ColumnOf(firstEntry + i)))
                throw Context.BadEntry(numbers[i], RowOf(firstEntry + i), ColumnOf(firstEntry + i));
        }
    }

    /// <summary>Takes a pass of its own. A stream that cannot be read twice is kept in memory meanwhile.</summary>
    private void FindGaps(Stream stream)
    {
        if (stream.CanSeek)
        {
            long start = stream.Position;
            ScanForMissingValues(copy: null);
            stream.Position = start;
            source = CheckedEntries(stream);
        }
        else
        {
            var copy = new NumberPile(Context.Options.SinglePrecision);
            ScanForMissingValues(copy);
            source = copy.Drain();
        }
    }

    private void ScanForMissingValues(NumberPile? copy)
    {
        long count = (long)Rows * columns;

        double[] buffer = new double[Math.Min(count, ScanLength)];
        for (long done = 0; done < count; done += buffer.Length)
        {
            Span<double> part = buffer.AsSpan(0, (int)Math.Min(buffer.Length, count - done));
            source(part);
            copy?.Add(part);
            for (int i = 0; i < part.Length; i++)
            {
                if (double.IsNaN(part[i]) && Context.Needs(ColumnOf(done + i)))
                    Gaps.Add(RowOf(done + i), ColumnOf(done + i));
            }
        }
    }
}
