namespace L1Native.IO;

/// <summary>Where an output's bytes go. A file is replaced in one step, and a device or a pipe is written to.</summary>
internal sealed class Destination
{
    public Destination(string path)
    {
        string fullPath = Path.GetFullPath(path);
        IsDevice = IsDevicePath(fullPath);
        RealPath = IsDevice ? fullPath : SymbolicLinks.Resolve(fullPath);
    }

    public bool IsDevice { get; }

    /// <summary>The full path. A file's symbolic links are followed, so that the links survive a write.</summary>
    public string RealPath { get; }

    /// <summary>Whether an input's path leads to the same file.</summary>
    public bool IsSameFileAs(string input)
    {
        string path = input == InputFile.StandardInput ? "/dev/stdin" : input;
        StringComparison comparison = OperatingSystem.IsLinux()
            ? StringComparison.Ordinal
            : StringComparison.OrdinalIgnoreCase;
        return SymbolicLinks.Resolve(path).Equals(RealPath, comparison);
    }

    /// <summary>Throws what a write would throw if the folder takes no new file. It leaves nothing behind.</summary>
    public void ProbeFolder() => File.Create(NewTemporaryPath(), bufferSize: 1, FileOptions.DeleteOnClose).Dispose();

    public void Write(Action<Stream> write)
    {
        using FileStream? inPlace = IsDevice ? OpenDevice() : OpenIfPipe();
        if (inPlace is not null)
            write(inPlace);
        else
            Replace(write);
    }

    /// <summary>The folder /dev/shm holds ordinary files.</summary>
    private static bool IsDevicePath(string fullPath) =>
        fullPath.StartsWith("/dev/", StringComparison.Ordinal)
        && !fullPath.StartsWith("/dev/shm/", StringComparison.Ordinal)
        && File.Exists(fullPath);

    /// <summary>A device such as /dev/stdout can stand for a file, whose content must stay.</summary>
    private FileStream OpenDevice()
    {
        FileStream device = OpenInPlace();
        if (device.CanSeek)
            device.Seek(0, SeekOrigin.End);
        return device;
    }

    /// <summary>A named pipe looks like an empty file that cannot seek.</summary>
    private FileStream? OpenIfPipe()
    {
        if (new FileInfo(RealPath) is not { Exists: true, Length: 0 })
            return null;

        FileStream stream = OpenInPlace();
        if (!stream.CanSeek)
            return stream;
        stream.Dispose();
        return null;
    }

    private FileStream OpenInPlace() => new(RealPath, FileMode.Open, FileAccess.Write, FileShare.ReadWrite);

    private void Replace(Action<Stream> write)
    {
        string temporary = NewTemporaryPath();
        try
        {
            WriteNewFile(temporary, write);
            File.Move(temporary, RealPath, overwrite: true);
        }
        finally
        {
            if (File.Exists(temporary))
                File.Delete(temporary);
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

    /// <summary>It is in the same folder, because a rename is one step only within a file system.</summary>
    private string NewTemporaryPath()
    {
        string name = Invariant($".l1native-{Random.Shared.NextInt64():x}.tmp");
        return Path.Join(Path.GetDirectoryName(RealPath), name);
    }
}
