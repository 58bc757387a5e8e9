namespace L1Native.IO;

/// <summary>Recognises a file's format, by its content before its name, and hands it to that format's reader.</summary>
internal static class Formats
{
    public static ParsedData Parse(ReadContext context, InputFile input)
    {
        DataFormat asked = context.Options.Format,
            format = asked != DataFormat.Auto ? asked : ByMagic(context, input.Head);
        if (input.Head.Length == 0)
            return Empty(context);
        if (format == DataFormat.Npy)
            return NpyData.Read(context, input);
        if (format == DataFormat.Npz)
            return NpzData.Read(context, input);
        if (format == DataFormat.Parquet)
            return ParquetTable.Read(context, input);

        using var text = new TextSource(context, input);
        if (text.HeadIsAll && CellText.Trim(text.Head).IsEmpty)
            return Empty(context);
        ParsedData data = (format == DataFormat.Auto ? OfText(context, text.Head) : format) switch
        {
            DataFormat.MatrixMarket => MarketData.Read(context, text),
            DataFormat.Libsvm => LibsvmData.Read(context, text),
            _ => DelimitedTable.Read(context, text),
        };
        if (text.GuessedEncoding)
            context.Note(
                "It is not UTF-8, and was read as Windows-1252. If names look wrong, give the code page with --encoding."
            );
        return data;
    }

    public static EmptyData Empty(ReadContext context) =>
        context.Purpose is Purpose.Shard or Purpose.Target
            ? new EmptyData(context)
            : throw context.Fault("the file is empty.");

    private static DataFormat ByMagic(ReadContext context, ReadOnlySpan<byte> head)
    {
        if (head.StartsWith(NpyHeader.Magic))
            return DataFormat.Npy;
        if (head is [(byte)'P', (byte)'K', 3, 4, ..] or [(byte)'P', (byte)'K', 5, 6, ..])
            return DataFormat.Npz;
        if (head is [(byte)'P', (byte)'A', (byte)'R', (byte)'1', 0x15, ..])
            return DataFormat.Parquet;
        string? other = head switch
        {
            [0x1F, 0x8B, ..] => "gzipped twice. Unpack it first",
            [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..] =>
                "packed with bzip2. Unpack it, or pipe it in: bzcat FILE | l1native fit -",
            [0xFD, (byte)'7', (byte)'z', ..] => "packed with xz. Unpack it, or pipe it in: xzcat FILE | l1native fit -",
            [0x28, 0xB5, 0x2F, 0xFD, ..] =>
                "packed with Zstandard. Unpack it, or pipe it in: zstdcat FILE | l1native fit -",
            [0xD0, 0xCF, 0x11, 0xE0, ..] => "an Excel workbook. Save the sheet as CSV",
            [0x89, (byte)'H', (byte)'D', (byte)'F', ..] => "an HDF5 file. Save the data as npy, Parquet or CSV",
            _ => null,
        };
        return other is not null
            ? throw context.Fault($"it is {other}.")
            : Extension(context) switch
            {
                ".NPY" => DataFormat.Npy,
                ".NPZ" => DataFormat.Npz,
                ".PARQUET" => DataFormat.Parquet,
                _ => DataFormat.Auto,
            };
    }

    private static DataFormat OfText(ReadContext context, string head)
    {
        ReadOnlySpan<char> start = CellText.Trim(head);
        if (start.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase))
            return DataFormat.MatrixMarket;
        if (start is ['{' or '[', .. var inside] && CellText.Trim(inside) is ['"' or '{' or '[', ..])
        {
            throw context.Fault(
                "it is JSON, where data was expected: a table, libsvm, Matrix Market, npy, npz or Parquet."
            );
        }

        return Extension(context) switch
        {
            ".MTX" => DataFormat.MatrixMarket,
            ".LIBSVM" or ".SVM" or ".SVMLIGHT" => DataFormat.Libsvm,
            not (".CSV" or ".TSV") when context.Options.Delimiter is null && LibsvmParser.Resembles(head) =>
                DataFormat.Libsvm,
            _ => DataFormat.Table,
        };
    }

    private static string Extension(ReadContext context)
    {
        string name = context.Name.ToUpperInvariant();
        return Path.GetExtension(name.EndsWith(".GZ", StringComparison.Ordinal) ? name[..^3] : name);
    }
}
