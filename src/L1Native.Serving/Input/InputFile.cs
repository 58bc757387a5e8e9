using System.Text;

namespace L1Native.IO;

/// <summary>
/// An open file or stream, unpacked if it is gzipped, whose first bytes can be seen without using them up.
/// </summary>
internal sealed class InputFile : IDisposable
{
    /// <summary>The path that stands for standard input.</summary>
    public const string StandardInput = "-";

    /// <summary>Streams are copied in pieces of this size, which stay off the large-object heap.</summary>
    public const int CopyBufferBytes = 1 << 16;

    /// <summary>Enough to recognise every binary format and encoding.</summary>
    private const int HeadBytes = 16;

    private readonly GzipInput? gzip;
    private Stream? seekable;

    /// <param name="source">The content, from its current position.</param>
    /// <param name="ownFile">The same stream where it is a file that was opened here, and otherwise null.</param>
    private InputFile(Stream source, FileStream? ownFile)
    {
        Stream = Peek(source, out byte[] head);
        if (source.CanSeek)
            MostBytes = source.Length - source.Position;

        if (head.AsSpan().StartsWith(GzipInput.Magic))
        {
            gzip = new GzipInput(Stream);
            Stream = Peek(gzip, out head);
            MostBytes *= Limits.DeflateRatio;
        }

        Head = head;
        Mappable = Stream.CanSeek ? ownFile : null;
    }

    public Stream Stream { get; }

    /// <summary>The first bytes of <see cref="Stream"/>, which it has yet to give.</summary>
    public byte[] Head { get; }

    /// <summary>A bound on the content's size, if one is known. It is exact if <see cref="Stream"/> can seek.</summary>
    public long? MostBytes { get; }

    /// <summary>The file itself, where it is plain and was opened here, so that it can be mapped.</summary>
    public FileStream? Mappable { get; }

    public static string NameOf(string path) => path == StandardInput ? "standard input" : path;

    /// <summary>
    /// Opens <paramref name="stream"/>, or else the path, and reports each failure of the system as a fault of that
    /// file. A given stream is left open.
    /// </summary>
    public static T Use<T>(string path, Stream? stream, Func<InputFile, T> read) => Guard(path, () =>
        {
            using Stream? opened = stream is null ? Open(path) : null;
            using var input = new InputFile(stream ?? opened!, opened as FileStream);
            return read(input);
        });

    /// <summary>Reports each failure of the system as a fault of the file or folder.</summary>
    public static T Guard<T>(string path, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (Exception error) when (Explain(error) is { } cause)
        {
            throw new DataFileException(NameOf(path), cause, innerException: error);
        }
    }

    /// <summary>The content as a stream that can seek from 0, for zip and Parquet, whose index comes last.</summary>
    public Stream Seekable() => seekable ??= Stream.CanSeek && Stream.Position == 0 ? Stream : CopyToMemory();

    public void Dispose() => gzip?.Dispose();

    private static Stream Open(string path)
    {
        if (path == StandardInput)
            return Console.OpenStandardInput();
        if (path.Length == 0 || path.Contains('\0'))
            throw new FileNotFoundException();
        if (Directory.Exists(path))
            throw new InvalidDataException("it is a folder, not a file.");

        // A spreadsheet on Windows keeps its file open for writing.
        const FileShare Sharing = FileShare.ReadWrite | FileShare.Delete;
        return HeldFiles.Open(() => new FileStream(path, FileMode.Open, FileAccess.Read, Sharing, bufferSize: 0));
    }

    /// <summary>The cause to show the user, or null for an exception that is no fault of the file.</summary>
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

    /// <summary>Reads the first bytes, and returns a stream that starts with them again.</summary>
    private static Stream Peek(Stream stream, out byte[] head)
    {
        byte[] buffer = new byte[HeadBytes];
        int count = stream.ReadAtLeast(buffer, HeadBytes, throwOnEndOfStream: false);
        head = buffer[..count];
        if (!stream.CanSeek)
            return new RejoinedStream(head, stream);

        stream.Position -= count;
        return stream;
    }

    private MemoryStream CopyToMemory()
    {
        var copy = new MemoryStream();
        byte[] buffer = new byte[CopyBufferBytes];
        for (int count = Stream.Read(buffer); count > 0; count = Stream.Read(buffer))
        {
            if (copy.Length + count > Array.MaxLength)
            {
                throw new InvalidDataException(
                    "over 2 GB, this format must be a plain file: not a pipe, and not gzipped."
                );
            }

            copy.Write(buffer, 0, count);
        }

        copy.Position = 0;
        return copy;
    }
}
