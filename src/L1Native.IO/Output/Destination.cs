using System.Text;

namespace L1Native.IO;

/// <summary>Where an output's bytes go. A file is replaced in one step, and a device or a pipe is written to.</summary>
internal sealed class Destination
{
    /// <summary>On Linux in bytes, and elsewhere in characters.</summary>
    private const int LongestName = 255;

    private const string WindowsPipes = @"\\.\pipe\";

    public Destination(string path)
    {
        string? device = OperatingSystem.IsWindows() ? FindWindowsDevice(path) : FindUnixDevice(path);
        IsDevice = device is not null;
        if (!IsDevice)
            RequireFileName(path);
        RealPath = device ?? SymbolicLinks.Resolve(path);
    }

    public bool IsDevice { get; }

    /// <summary>The full path. A file's symbolic links are followed, so that the links survive a write.</summary>
    public string RealPath { get; }

    /// <summary>
    /// Whether any of some paths leads to the same file. A file that is made for a moment shows whether the folder
    /// ignores case, and whether another is the same one by way of a mount or a drive letter. If the folder takes no
    /// new file, this throws what a write would.
    /// </summary>
    public bool IsAmong(IEnumerable<string> paths)
    {
        string[] others =
        [
            .. paths
                .Where(path => !IsWindowsDevice(path))
                .Select(path => SymbolicLinks.Resolve(path == InputFile.StandardInput ? "/dev/stdin" : path)),
        ];
        if (others.Contains(RealPath))
            return true;

        string probe = NewTemporaryName();
        using FileStream file = File.Create(Beside(RealPath, probe), bufferSize: 1, FileOptions.DeleteOnClose);
        bool ignoresCase = File.Exists(Beside(RealPath, probe.ToUpperInvariant()));
        StringComparison comparison = ignoresCase ? StringComparison.OrdinalIgnoreCase : StringComparison.Ordinal;
        return others.Any(other =>
            NameOf(other).Equals(NameOf(RealPath), comparison) && File.Exists(Beside(other, probe))
        );
    }

    public void Write(Action<Stream> write)
    {
        using FileStream? inPlace = IsDevice ? OpenDevice() : OpenIfPipe();
        if (inPlace is not null)
            write(inPlace);
        else
            Replace(write);
    }

    /// <summary>The folder /dev/shm holds ordinary files.</summary>
    private static string? FindUnixDevice(string path)
    {
        string fullPath = Path.GetFullPath(path);
        bool isDevice =
            fullPath.StartsWith("/dev/", StringComparison.Ordinal)
            && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal)
            && File.Exists(fullPath);
        return isDevice ? fullPath : null;
    }

    /// <summary>Asking whether a pipe is a link would connect to it.</summary>
    private static bool IsWindowsDevice(string path) =>
        OperatingSystem.IsWindows() && FindWindowsDevice(path) is not null;

    private static string? FindWindowsDevice(string path) =>
        path.ToUpperInvariant() switch
        {
            "NUL" or "NUL:" or @"\\.\NUL" => @"\\.\NUL",
            "CON" or "CON:" or @"\\.\CON" => @"\\.\CON",
            _ => path.StartsWith(WindowsPipes, StringComparison.OrdinalIgnoreCase) ? path : null,
        };

    /// <summary>The name is first used by the rename that ends a write, which would be too late to refuse it.</summary>
    private static void RequireFileName(string path)
    {
        if (OperatingSystem.IsWindows() && WindowsNames.FindFault(path) is string fault)
            throw new IOException($"Windows {fault}.");

        string name = Path.GetFileName(path);
        if ((OperatingSystem.IsLinux() ? Encoding.UTF8.GetByteCount(name) : name.Length) > LongestName)
            throw new IOException("its name is too long.");
    }

    /// <summary>macOS takes an accent that is stored apart for the same as one that is joined.</summary>
    private static ReadOnlySpan<char> NameOf(string path) =>
        OperatingSystem.IsMacOS() ? Accents.Compose(Path.GetFileName(path)) : Path.GetFileName(path);

    private static string Beside(string path, string name) => Path.Join(Path.GetDirectoryName(path), name);

    private static string NewTemporaryName() => Invariant($".l1native-{Random.Shared.NextInt64():x}.tmp");

    /// <summary>A device such as /dev/stdout can stand for a file, whose content must stay.</summary>
    private FileStream OpenDevice()
    {
        FileStream device = OpenInPlace();
        if (device.CanSeek)
            device.Seek(0, SeekOrigin.End);
        return device;
    }

    /// <summary>Outside Windows, a named pipe looks like an empty file that cannot seek.</summary>
    private FileStream? OpenIfPipe()
    {
        if (OperatingSystem.IsWindows() || new FileInfo(RealPath) is not { Exists: true, Length: 0 })
            return null;

        FileStream stream = OpenInPlace();
        if (!stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private FileStream OpenInPlace() => new(RealPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

    /// <summary>The new file is in the same folder, because a rename is one step only within a file system.</summary>
    private void Replace(Action<Stream> write)
    {
        string temporary = Beside(RealPath, NewTemporaryName());
        try
        {
            WriteNewFile(temporary, write);
        }
        catch
        {
            HeldFiles.Discard(temporary, HeldFiles.Patience);
            throw;
        }

        try
        {
            HeldFiles.Replace(temporary, RealPath, HeldFiles.Patience);
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException && File.Exists(temporary))
        {
            // The content may have taken hours to work out, so it stays.
            string cause = HeldFiles.BlocksMove(error) ? "another program holds it open." : error.Message;
            throw new IOException($"{cause} The new content is in {temporary}", error);
        }
    }

    /// <summary>The new file gets the permissions of the one that it will replace.</summary>
    private void WriteNewFile(string path, Action<Stream> write)
    {
        using var stream = new FileStream(path, FileMode.CreateNew, FileAccess.Write);
        if (!OperatingSystem.IsWindows() && File.Exists(RealPath))
            File.SetUnixFileMode(stream.SafeFileHandle, File.GetUnixFileMode(RealPath));
        write(stream);
        stream.Flush(flushToDisk: true);
    }
}
