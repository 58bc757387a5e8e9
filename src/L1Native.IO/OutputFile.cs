using System.IO.Compression;

namespace L1Native.IO;

/// <summary>
/// A path to write to. Making one checks it, so that a mistake shows before a long solve. A write replaces the file in
/// one step: a failure or a kill leaves the old content. If another program holds the file open for ten seconds, the
/// error says where the new content was left. A name that ends in <c>.gz</c> is gzipped.
/// </summary>
public sealed class OutputFile
{
    /// <summary>In characters. A large buffer makes few calls to the system.</summary>
    private const int TextBufferLength = 1 << 16;

    private readonly string[] inputs;
    private readonly Destination destination;

    /// <summary>
    /// Checks that the path can be written, and is none of the inputs under any name. It changes nothing.
    /// </summary>
    /// <param name="path">The file to write.</param>
    /// <param name="inputs">Files that must survive. Nulls are skipped.</param>
    /// <exception cref="DataFileException">The path is an input, or cannot be written.</exception>
    public OutputFile(string path, params IEnumerable<string?> inputs)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(inputs);
        Path = path;
        this.inputs = [.. inputs.OfType<string>().Where(IsValidPath)];
        if (!IsValidPath(path))
            throw new DataFileException(path, "the output's name is empty or invalid.");

        try
        {
            destination = new Destination(path);
            if (!destination.IsDevice)
                RequireReplaceable();
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(error);
        }
    }

    /// <summary>The path as it was given.</summary>
    public string Path { get; }

    /// <summary>Writes bytes. It may be called again, as for a checkpoint.</summary>
    /// <exception cref="DataFileException">The system refused, or the disk is full.</exception>
    public void Write(Action<Stream> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        try
        {
            if (Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase))
                destination.Write(stream => WriteGzipped(stream, write));
            else
                destination.Write(write);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw Unwritable(error);
        }
    }

    /// <summary>Writes UTF-8 text, with LF line ends.</summary>
    /// <exception cref="DataFileException">The system refused, or the disk is full.</exception>
    public void WriteText(Action<TextWriter> write)
    {
        ArgumentNullException.ThrowIfNull(write);
        Write(stream =>
        {
            using var writer = new StreamWriter(stream, bufferSize: TextBufferLength, leaveOpen: true);
            writer.NewLine = "\n";
            write(writer);
        });
    }

    /// <summary>Another file in the same folder, which spares this one and the same inputs.</summary>
    internal OutputFile Beside(string name)
    {
        string? folder = System.IO.Path.GetDirectoryName(Path);
        return new OutputFile(System.IO.Path.Join(folder, name), [Path, .. inputs]);
    }

    private static bool IsValidPath(string path) => path.Length > 0 && !path.Contains('\0');

    private static void WriteGzipped(Stream stream, Action<Stream> write)
    {
        using var gzip = new GZipStream(stream, CompressionLevel.Optimal, leaveOpen: true);
        write(gzip);
    }

    private void RequireReplaceable()
    {
        if (Directory.Exists(destination.RealPath) || System.IO.Path.EndsInDirectorySeparator(Path))
            throw Fault("it is a folder. Name a file to write.");
        if (destination.IsAmong(inputs))
            throw Fault("it is also an input, which would be overwritten. Choose another name for the output.");
        if (new FileInfo(destination.RealPath) is { Exists: true, IsReadOnly: true })
            throw Fault("it cannot be written: the file is read-only.");
    }

    private DataFileException Fault(string cause) => new(Path, cause);

    private DataFileException Unwritable(Exception error)
    {
        string reason = error switch
        {
            DirectoryNotFoundException or FileNotFoundException => "its folder does not exist, or takes no new files.",
            UnauthorizedAccessException => "there is no permission.",
            _ => error.Message,
        };
        return new DataFileException(Path, $"it cannot be written: {reason}", innerException: error);
    }
}
