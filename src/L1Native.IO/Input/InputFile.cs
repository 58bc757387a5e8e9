using System.Text;

namespace L1Native.IO;

/// <summary>An open file or stream, unpacked if it is gzipped, whose first bytes can be seen without using them up.</summary>
internal sealed class InputFile : IDisposable
{
    private const int HeadBytes = 16;

    private readonly Stream? owned;
    private readonly GzipInput? gzip;

    private InputFile(Stream stream, bool owns)
    {
        owned = owns ? stream : null;
        (Stream, Head) = Peek(stream);
        if (stream.CanSeek)
            MostBytes = stream.Length - stream.Position;
        if (Head is not [0x1F, 0x8B, ..])
            return;
        (Stream, Head) = Peek(gzip = new GzipInput(Stream));
        MostBytes *= Limits.DeflateRatio;
    }

    public Stream Stream { get; }

    public byte[] Head { get; }

    /// <summary>A bound on the content's size, where one is known. It is exact if <see cref="Stream"/> can seek.</summary>
    public long? MostBytes { get; }

    /// <summary>The file itself, where it is plain and was opened here, so that it can be mapped.</summary>
    public FileStream? Mappable => Stream == owned && Stream.CanSeek ? Stream as FileStream : null;

    public static string NameOf(string path) => path == "-" ? "standard input" : path;

    /// <summary>Opens <paramref name="stream"/>, or else the path, and reports each failure of the system as a fault of that file.</summary>
    public static T Use<T>(string path, Stream? stream, Func<InputFile, T> read)
    {
        Stream? opened = null;
        try
        {
            opened = stream is null ? Open(path) : null;
            using var input = new InputFile(stream ?? opened!, owns: stream is null);
            return read(input);
        }
        catch (Exception error) when (Explain(error) is { } cause)
        {
            throw new DataFileException(NameOf(path), cause, innerException: error);
        }
        finally
        {
            opened?.Dispose();
        }
    }

    /// <summary>The content as a stream that can seek from 0, which zip and Parquet need because their index comes last.</summary>
    public Stream Seekable()
    {
        if (Stream.CanSeek && Stream.Position == 0)
            return Stream;
        var copy = new MemoryStream();
        byte[] buffer = new byte[1 << 16];
        for (int count; (count = Stream.Read(buffer)) > 0; copy.Write(buffer, 0, count))
        {
            if (copy.Length + count > Array.MaxLength)
                throw new InvalidDataException(
                    "over 2 GB, this format must be a plain file: not a pipe, and not gzipped."
                );
        }

        copy.Position = 0;
        return copy;
    }

    public void Dispose() => gzip?.Dispose();

    private static Stream Open(string path)
    {
        if (path == "-")
            return Console.OpenStandardInput();
        if (path.Length == 0 || path.Contains('\0'))
            throw new FileNotFoundException();
        if (Directory.Exists(path))
            throw new InvalidDataException("it is a folder, not a file.");

        // A spreadsheet on Windows keeps its file open for writing.
        return new FileStream(
            path,
            FileMode.Open,
            FileAccess.Read,
            FileShare.ReadWrite | FileShare.Delete,
            bufferSize: 0
        );
    }

    private static string? Explain(Exception error) =>
        error switch
        {
            FileNotFoundException or DirectoryNotFoundException => "there is no such file.",
            UnauthorizedAccessException => "there is no permission to read it.",
            EndOfStreamException => "the file is truncated.",
            DecoderFallbackException => "it is not in the encoding given with --encoding.",
            OutOfMemoryException => "there is not enough memory to load it.",
            IOException or InvalidDataException => error.Message,
            _ => null,
        };

    private static (Stream Whole, byte[] Head) Peek(Stream stream)
    {
        byte[] head = new byte[HeadBytes];
        head = head[..stream.ReadAtLeast(head, HeadBytes, throwOnEndOfStream: false)];
        if (!stream.CanSeek)
            return (new RejoinedStream(head, stream), head);
        stream.Position -= head.Length;
        return (stream, head);
    }
}
