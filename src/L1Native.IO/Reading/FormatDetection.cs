namespace L1Native.IO;

/// <summary>Recognises a file's format, by its content before its name.</summary>
internal static class FormatDetection
{
    private const string GzipExtension = ".GZ";

    private static ReadOnlySpan<byte> ZipMagic => "PK\u0003\u0004"u8;

    private static ReadOnlySpan<byte> EmptyZipMagic => "PK\u0005\u0006"u8;

    /// <summary>With the first byte of a page header, because a table may start with a column named PAR1.</summary>
    private static ReadOnlySpan<byte> ParquetMagic => "PAR1\u0015"u8;

    private static ReadOnlySpan<byte> XzMagic => [0xFD, (byte)'7', (byte)'z'];

    private static ReadOnlySpan<byte> ZstandardMagic => [0x28, 0xB5, 0x2F, 0xFD];

    private static ReadOnlySpan<byte> OldExcelMagic => [0xD0, 0xCF, 0x11, 0xE0];

    private static ReadOnlySpan<byte> Hdf5Magic => [0x89, (byte)'H', (byte)'D', (byte)'F'];

    /// <summary>The binary format of a file, or <see cref="DataFormat.Auto"/> for what may be text.</summary>
    public static DataFormat OfBytes(ReadContext context, InputFile input)
    {
        ReadOnlySpan<byte> head = input.Head;
        if (head.StartsWith(NpyHeader.Magic))
            return DataFormat.Npy;
        if (head.StartsWith(ZipMagic) || head.StartsWith(EmptyZipMagic))
            return Package.IsIn(input.Seekable()) ? DataFormat.Excel : DataFormat.Npz;
        if (head.StartsWith(ParquetMagic) || (head.StartsWith("PAR1"u8) && head.Contains((byte)0)))
            return DataFormat.Parquet;

        string? refusal = WhyUnreadable(head);
        if (refusal is not null)
            throw context.Fault(refusal);

        return ExtensionOf(context.Name) switch
        {
            ".NPY" => DataFormat.Npy,
            ".NPZ" => DataFormat.Npz,
            ".PARQUET" => DataFormat.Parquet,
            _ => DataFormat.Auto,
        };
    }

    public static DataFormat OfText(ReadContext context, string head)
    {
        ReadOnlySpan<char> start = CellText.Trim(head);
        if (start.TrimStart('%').StartsWith("MatrixMarket", StringComparison.OrdinalIgnoreCase))
            return DataFormat.MatrixMarket;
        if (ResemblesJson(start))
        {
            throw context.Fault(
                "it is JSON, where data was expected: a table, a workbook, Parquet, libsvm, Matrix Market, npy or npz."
            );
        }

        return ExtensionOf(context.Name) switch
        {
            ".MTX" => DataFormat.MatrixMarket,
            ".LIBSVM" or ".SVM" or ".SVMLIGHT" => DataFormat.Libsvm,
            ".CSV" or ".TSV" => DataFormat.Table,
            _ when context.HasFormula => DataFormat.Table,
            _ when context.Options.Delimiter is null && LibsvmSyntax.Resembles(head) => DataFormat.Libsvm,
            _ => DataFormat.Table,
        };
    }

    /// <summary>What to tell the user about a format that is known but is not read, or null.</summary>
    private static string? WhyUnreadable(ReadOnlySpan<byte> head)
    {
        if (head.StartsWith(GzipInput.Magic))
            return "it is gzipped twice. Unpack it first.";
        if (IsBzip2(head))
            return Packed("bzip2", "bzcat");
        if (head.StartsWith(XzMagic))
            return Packed("xz", "xzcat");
        if (head.StartsWith(ZstandardMagic))
            return Packed("Zstandard", "zstdcat");
        if (head.StartsWith(OldExcelMagic))
            return "it is an .xls or encrypted workbook, which is unsupported. Save it as plain .xlsx or CSV.";

        // The length of the first encrypted page follows, whose high byte is 0 as no letter's is.
        if (head.StartsWith("PARE"u8) && head.Contains((byte)0))
            return ParquetPart.Encrypted;
        if (head.StartsWith("ARROW1\0"u8))
            return "it is an Arrow or Feather file, which is unsupported. Save it as Parquet.";
        if (head.StartsWith(Hdf5Magic))
            return "it is an HDF5 file, which is unsupported. Save the data as npy, Parquet or CSV.";
        return null;
    }

    private static string Packed(string format, string tool) =>
        $"it is packed with {format}, which is unsupported. Unpack it, or pipe it in: {tool} FILE | l1native fit -";

    /// <summary>The block size stands between the file's mark and that of its first block.</summary>
    private static bool IsBzip2(ReadOnlySpan<byte> head) =>
        head is [(byte)'B', (byte)'Z', (byte)'h', _, (byte)'1', (byte)'A', (byte)'Y', ..];

    private static bool ResemblesJson(ReadOnlySpan<char> text) =>
        text is ['{' or '[', ..] && CellText.Trim(text[1..]) is ['"' or '{' or '[', ..];

    /// <summary>The extension in capitals. That of gzip is passed over.</summary>
    private static string ExtensionOf(string fileName)
    {
        string name = fileName.ToUpperInvariant();
        if (name.EndsWith(GzipExtension, StringComparison.Ordinal))
            name = name[..^GzipExtension.Length];
        return Path.GetExtension(name);
    }
}
