using System.Buffers.Binary;
using System.Numerics;

namespace L1Native;

/// <summary>
/// A checkpoint on disk: a signature, the version and the content's CRC-32C as little-endian 32-bit integers, and the
/// content.
/// </summary>
internal sealed class CheckpointFile(string path)
{
    public const int NewestVersion = 2;

    /// <summary>
    /// A write that fails is tried again at a later lambda, so it need not wait long for a held file.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(2);

    private static ReadOnlySpan<byte> Signature => "L1Native checkpoint\n"u8;

    private static int VersionOffset => Signature.Length;

    private static int ChecksumOffset => VersionOffset + sizeof(int);

    private static int HeaderLength => ChecksumOffset + sizeof(uint);

    /// <summary>The version of the file that was read.</summary>
    public int Version { get; private set; } = NewestVersion;

    /// <summary>The content, which is empty if there is no file yet.</summary>
    public byte[] Read()
    {
        Require.That(!string.IsNullOrWhiteSpace(path), "The checkpoint's path is empty.");
        if (OperatingSystem.IsWindows() && WindowsNames.FindFault(path) is string fault)
            throw new ArgumentException($"The checkpoint cannot be '{path}': Windows {fault}.");

        try
        {
            string target = FollowLinks();
            if (Directory.Exists(target))
                throw Refusal("is a folder");
            return File.Exists(target) ? ReadContent(target) : [];
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure("read", error);
        }
    }

    /// <summary>
    /// Replaces the file in one step, once the new one is on the disk. That has a name which no other file had, so it
    /// overwrites nothing.
    /// </summary>
    public void Write(byte[] content)
    {
        try
        {
            Replace(FollowLinks(), content);
        }
        catch (Exception error) when (IsFileError(error))
        {
            throw Failure("written", error);
        }
    }

    public ArgumentException Refusal(string cause) =>
        new($"The checkpoint '{path}' {cause}. It was left as it is: name another file, or delete it to start again.");

    /// <summary>The file that the path leads to, so that a write replaces that and not the link.</summary>
    private string FollowLinks()
    {
        if (new FileInfo(path).LinkTarget is null)
            return path;
        return File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)!.FullName;
    }

    private byte[] ReadContent(string target)
    {
        // Devices and pipes have length 0, so they are never opened or replaced.
        long contentLength = new FileInfo(target).Length - HeaderLength;
        if (contentLength < 0)
            throw Refusal("is not a checkpoint file");

        using FileStream file = HeldFiles.Open(() => File.OpenRead(target));
        Span<byte> header = stackalloc byte[HeaderLength];
        file.ReadExactly(header);
        if (!header.StartsWith(Signature) || contentLength > Array.MaxLength)
            throw Refusal("is not a checkpoint file");

        Version = BinaryPrimitives.ReadInt32LittleEndian(header[VersionOffset..]);
        if (Version is < 1 or > NewestVersion)
            throw Refusal($"has version {Version}, but this release reads up to version {NewestVersion}");

        byte[] content = new byte[contentLength];
        file.ReadExactly(content);
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(header[ChecksumOffset..]);
        if (content.Length == 0 || checksum != Checksum(content))
            throw Refusal("is damaged");
        return content;
    }

    private static void Replace(string target, byte[] content)
    {
        string temporary = $"{target}.{Guid.NewGuid():N}.partial";
        try
        {
            WriteToDisk(temporary, content);
            HeldFiles.Replace(temporary, target, Patience);
        }
        catch
        {
            HeldFiles.Discard(temporary, Patience);
            throw;
        }
    }

    private static void WriteToDisk(string target, byte[] content)
    {
        using var file = new FileStream(target, FileMode.CreateNew, FileAccess.Write, FileShare.None);
        using var writer = new BinaryWriter(file);
        writer.Write(Signature);
        writer.Write(NewestVersion);
        writer.Write(Checksum(content));
        writer.Write(content);
        file.Flush(flushToDisk: true);
    }

    private static uint Checksum(ReadOnlySpan<byte> content)
    {
        uint sum = uint.MaxValue;
        while (content.Length >= sizeof(ulong))
        {
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(content));
            content = content[sizeof(ulong)..];
        }

        foreach (byte last in content)
            sum = BitOperations.Crc32C(sum, last);
        return ~sum;
    }

    private static bool IsFileError(Exception error) => error is IOException or UnauthorizedAccessException;

    private IOException Failure(string verb, Exception error)
    {
        string cause = error switch
        {
            DirectoryNotFoundException => "its folder does not exist.",
            _ when HeldFiles.BlocksMove(error) => "another program holds it open, or there is no permission.",
            _ => error.Message,
        };
        return new IOException($"The checkpoint '{path}' could not be {verb}: {cause}", error);
    }
}
