namespace L1Native.IO;

/// <summary>Hands a file to the reader of its format.</summary>
internal static class Formats
{
    /// <summary>Parses the stream, or else the path, and keeps it open while the result is used.</summary>
    public static T Open<T>(ReadContext context, string path, Stream? stream, Func<ParsedData, T> use)
    {
        bool isFolderOfParts =
            stream is null && Directory.Exists(path) && context.Options.Format is DataFormat.Auto or DataFormat.Parquet;
        if (!isFolderOfParts)
            return InputFile.Use(path, stream, input => use(Parse(context, input)));

        NoteUnusedOptions(context, DataFormat.Parquet);
        return InputFile.Guard(path, () => use(ParquetTable.Read(context, ParquetFolder.List(context, path))));
    }

    private static ParsedData Parse(ReadContext context, InputFile input)
    {
        if (input.Head.Length == 0)
            return Empty(context);

        DataFormat format = context.Options.Format;
        if (format == DataFormat.Auto)
            format = FormatDetection.OfBytes(context, input);
        if (format is DataFormat.Npy or DataFormat.Npz or DataFormat.Parquet or DataFormat.Excel)
            NoteUnusedOptions(context, format);
        return format switch
        {
            DataFormat.Npy => NpyData.Read(context, input),
            DataFormat.Npz => NpzData.Read(context, input),
            DataFormat.Parquet => ParquetTable.Read(context, input),
            DataFormat.Excel => WorkbookTable.Read(context, input),
            _ => ParseText(context, input, format),
        };
    }

    /// <summary>Only a shard and its target may be empty. Any other empty file is refused.</summary>
    public static EmptyData Empty(ReadContext context) =>
        context.Purpose is Purpose.Shard or Purpose.Target
            ? new EmptyData(context)
            : throw context.Fault("the file is empty.");

    /// <summary>
    /// The encoding and the decimal mark also serve the files beside the data, so they are never unused there.
    /// </summary>
    private static void NoteUnusedOptions(ReadContext context, DataFormat format)
    {
        ReadOptions options = context.Options;
        bool isTable = format == DataFormat.Table;
        bool hasTextCells = isTable || format == DataFormat.Excel;
        bool readsText = isTable || format is DataFormat.Libsvm or DataFormat.MatrixMarket || options.HasSideFiles;
        var unused = new List<string>();
        if (options.Delimiter is not null && !isTable)
            unused.Add("--delimiter");
        if (options.HasHeader is bool hasHeader && !hasTextCells)
            unused.Add(hasHeader ? "--header" : "--no-header");
        if (options.DecimalMark is not null && !hasTextCells && !options.HasSideFiles)
            unused.Add("--decimal");
        if (options.Encoding is not null && !readsText)
            unused.Add("--encoding");
        if (options.IndexBase is not null && format != DataFormat.Libsvm)
            unused.Add("--index-base");
        if (options.Sheet is not null && format != DataFormat.Excel)
            unused.Add("--sheet");

        if (unused.Count > 0 && !context.IsOneColumn)
            context.Note($"Its format has no use for {string.Join(" or ", unused)}.");
    }

    private static ParsedData ParseText(ReadContext context, InputFile input, DataFormat format)
    {
        using var text = new TextSource(context, input);
        if (text.HeadIsAll && CellText.Trim(text.Head).IsEmpty)
            return Empty(context);

        if (format == DataFormat.Auto)
            format = FormatDetection.OfText(context, text.Head);
        NoteUnusedOptions(context, format);
        ParsedData data = format switch
        {
            DataFormat.MatrixMarket => MarketData.Read(context, text),
            DataFormat.Libsvm => LibsvmData.Read(context, text),
            _ => DelimitedTable.Read(context, text),
        };

        if (text.GuessedEncoding)
        {
            context.Note(
                "It is not UTF-8, and was read as Windows-1252. "
                    + "If names look wrong, give the code page with --encoding."
            );
        }

        return data;
    }
}
