using System.IO.Compression;

namespace L1Native.IO;

/// <summary>
/// A path to write to. Making one checks it, so that a mistake shows before a long solve. A write replaces the file in one step:
/// a failure or a kill leaves the old content. A name that ends in <c>.gz</c> is gzipped.
/// </summary>
public sealed class OutputFile
{
    private const int MostLinks = 40;

    private readonly string[] inputs;
    private readonly string destination = "";
    private readonly bool isDevice;

    /// <summary>Checks that the path can be written, and is none of the inputs under any name. It changes nothing.</summary>
    /// <param name="path">The file to write.</param>
    /// <param name="inputs">Files that must survive. Nulls are skipped.</param>
    /// <exception cref="DataFileException">The path is an input, or cannot be written.</exception>
    public OutputFile(string path, params IEnumerable<string?> inputs)
    {
        ArgumentNullException.ThrowIfNull(path);
        ArgumentNullException.ThrowIfNull(inputs);
        (Path, this.inputs) = (path, [.. inputs.OfType<string>().Where(IsPath)]);
        if (!IsPath(path))
            throw new DataFileException(path, "the output's name is empty or invalid.");
        try
        {
            string full = System.IO.Path.GetFullPath(path);
            isDevice =
                full.StartsWith("/dev/", StringComparison.Ordinal)
                && !full.StartsWith("/dev/shm/", StringComparison.Ordinal)
                && File.Exists(full);
            destination = isDevice ? full : Resolve(full);
            if (!isDevice)
                Check();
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
            using FileStream? device = OpenDevice();
            if (device is not null)
                Fill(device, write);
            else
                Replace(write);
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
            using var writer = new StreamWriter(stream, bufferSize: 1 << 16, leaveOpen: true) { NewLine = "\n" };
            write(writer);
        });
    }

    /// <summary>Another file in the same folder, which spares the same inputs.</summary>
    internal OutputFile Beside(string name) =>
        new(System.IO.Path.Join(System.IO.Path.GetDirectoryName(Path), name), [Path, .. inputs]);

    private static bool IsPath(string path) => path.Length > 0 && !path.Contains('\0');

    /// <summary>Follows symbolic links in every part of a full path. Hard links need no care, because a rename leaves their content alone.</summary>
    private static string Resolve(string path, int links = 0)
    {
        if (System.IO.Path.GetDirectoryName(path) is not { } folder)
            return path;
        folder = Resolve(folder, links);
        path = System.IO.Path.Join(folder, System.IO.Path.GetFileName(path));
        if (new FileInfo(path).LinkTarget is not { } target)
            return path;
        return links < MostLinks
            ? Resolve(System.IO.Path.GetFullPath(target, folder), links + 1)
            : throw new IOException("Its symbolic links form a loop.");
    }

    private void Check()
    {
        if (Directory.Exists(destination) || System.IO.Path.EndsInDirectorySeparator(Path))
            throw new DataFileException(Path, "it is a folder. Name a file to write.");
        StringComparison comparison = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        if (
            inputs.Any(input =>
                Resolve(System.IO.Path.GetFullPath(input == "-" ? "/dev/stdin" : input)).Equals(destination, comparison)
            )
        )
        {
            throw new DataFileException(
                Path,
                "it is also an input, which would be overwritten. Choose another name for the output."
            );
        }

        if (new FileInfo(destination) is { Exists: true, IsReadOnly: true })
            throw new DataFileException(Path, "it cannot be written: the file is read-only.");
        File.Create(TemporaryName(), 1, FileOptions.DeleteOnClose).Dispose();
    }

    /// <summary>A device or a named pipe must be written to, not replaced. A pipe looks like an empty file that cannot seek.</summary>
    private FileStream? OpenDevice()
    {
        if (!isDevice && new FileInfo(destination) is not { Exists: true, Length: 0 })
            return null;
        var stream = new FileStream(destination, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);
        if (isDevice && stream.CanSeek)
            stream.Seek(0, SeekOrigin.End);
        if (isDevice || !stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private void Replace(Action<Stream> write)
    {
        string temporary = TemporaryName();
        try
        {
            using (var stream = new FileStream(temporary, FileMode.CreateNew, FileAccess.Write))
            {
                if (!OperatingSystem.IsWindows() && File.Exists(destination))
                    File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(destination));
                Fill(stream, write);
                stream.Flush(flushToDisk: true);
            }

            File.Move(temporary, destination, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
        }
    }

    private void Fill(Stream stream, Action<Stream> write)
    {
        using GZipStream? gzip = Path.EndsWith(".gz", StringComparison.OrdinalIgnoreCase)
            ? new(stream, CompressionLevel.Optimal, leaveOpen: true)
            : null;
        write(gzip ?? stream);
    }

    private string TemporaryName() =>
        System.IO.Path.Join(
            System.IO.Path.GetDirectoryName(destination),
            Invariant($".l1native-{Random.Shared.NextInt64():x}.tmp")
        );

    private DataFileException Unwritable(Exception error) =>
        new(
            Path,
            "it cannot be written: "
                + error switch
                {
                    DirectoryNotFoundException or FileNotFoundException =>
                        "its folder does not exist, or takes no new files.",
                    UnauthorizedAccessException => "there is no permission.",
                    _ => error.Message,
                },
            innerException: error
        );
}
