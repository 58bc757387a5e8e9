using ParquetSharp;

namespace L1Native.IO;

/// <summary>
/// One open Parquet file. Only this folder's classes load ParquetSharp, and with it Apache Arrow's decoder.
/// </summary>
internal sealed class ParquetPart
{
    public const string Encrypted = "it is encrypted Parquet, which is unsupported. Save it without encryption.";

    private const string PartlyEncrypted =
        "it has encrypted columns, which are unsupported. Leave them out with --ignore, or save it without encryption.";

    private readonly ParquetFileReader reader;
    private readonly long fileBytes;

    private ParquetPart(ParquetFileReader reader, long fileBytes)
    {
        this.reader = reader;
        this.fileBytes = fileBytes;

        IReadOnlyDictionary<string, string> metadata = reader.FileMetaData.KeyValueMetadata;
        string[] geometries = GeoMetadata.ColumnsIn(metadata);
        Fields = ParquetField
            .AllIn(reader.FileMetaData.Schema, ArrowMetadata.UnitsIn(metadata))
            .ConvertAll(field =>
                geometries.Contains(field.Name) ? field with { Meaning = ParquetMeaning.Unknown } : field
            );
    }

    public List<ParquetField> Fields { get; }

    public int Groups => reader.FileMetaData.NumRowGroups;

    public PandasMetadata Pandas => PandasMetadata.From(reader.FileMetaData.KeyValueMetadata);

    /// <summary>Opens a file, and reports each failure of the decoder as a fault of that file.</summary>
    public static T Use<T>(string name, Stream stream, Func<ParquetPart, T> read)
    {
        bool isEncrypted = false;
        try
        {
            isEncrypted = FooterCheck.Run(stream).IsEncrypted;
            using var properties = ReaderProperties.GetDefaultReaderProperties();
            properties.EnablePageChecksumVerification();
            using var reader = new ParquetFileReader(stream, properties, leaveOpen: true);
            return read(new ParquetPart(reader, stream.Length));
        }
        catch (Exception error) when (error is not (DataFileException or OperationCanceledException))
        {
            string cause = isEncrypted ? PartlyEncrypted : Explain(error);
            throw new DataFileException(name, cause, innerException: error);
        }
    }

    public long RowsIn(int group)
    {
        using RowGroupReader rows = reader.RowGroup(group);
        return rows.MetaData.NumRows >= 0
            ? rows.MetaData.NumRows
            : throw new InvalidDataException("a count is negative.");
    }

    /// <summary>Whether a column's first values are stored one after another, without runs or a dictionary.</summary>
    public bool IsPlain(ParquetField field)
    {
        if (Groups == 0)
            return true;

        using RowGroupReader rows = reader.RowGroup(0);
        using ColumnChunkMetaData chunk = rows.MetaData.GetColumnChunkMetaData(field.Leaf);
        return chunk.Encodings.Contains(Encoding.Plain);
    }

    public double[] Read(int group, ParquetField field, Func<string, int>? codeOf)
    {
        using RowGroupReader rows = reader.RowGroup(group);
        using ColumnChunkMetaData chunk = rows.MetaData.GetColumnChunkMetaData(field.Leaf);
        if (chunk.NumValues != rows.MetaData.NumRows)
            throw new InvalidDataException("a column does not have a value for each row.");
        if (Limits.IsBomb(chunk.TotalUncompressedSize, fileBytes))
            throw new NotSupportedException(Invariant($"data that expands more than {Limits.BombRatio} times"));

        return new ParquetColumn(field, codeOf).Read(rows, (int)chunk.NumValues);
    }

    private static string Explain(Exception error)
    {
        if (error is System.Security.Cryptography.CryptographicException)
            return Encrypted;

        string[] signsOfNoSupport = ["NotImplemented", "not supported", "not built", "Unsupported"];
        string cause = CauseOf(error);
        bool isUnsupported =
            error is NotSupportedException
            || (
                error is ParquetException
                && signsOfNoSupport.Any(sign => cause.Contains(sign, StringComparison.Ordinal))
            );
        if (isUnsupported)
            return $"it uses a feature of Parquet that is unsupported: {cause.TrimEnd('.')}.";
        if ((error.InnerException ?? error) is DllNotFoundException)
            return "Parquet is unsupported on this platform, for which ParquetSharp has no native library.";
        return "it is damaged or truncated, or is not Parquet: " + cause;
    }

    /// <summary>ParquetSharp wraps Arrow's own words in the name of a C++ type.</summary>
    private static string CauseOf(Exception error) =>
        error.Message.Split("(message: '", count: 2) is [_, [.. var words, '\'', ')']] ? words : error.Message;
}
