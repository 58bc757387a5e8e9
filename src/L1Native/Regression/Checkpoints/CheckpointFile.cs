using System.Buffers.Binary;
using System.Numerics;

namespace L1Native;

/// <summary>A checkpoint on disk: a signature, the version and the content's CRC-32C as little-endian 32-bit integers, and the content.</summary>
internal sealed class CheckpointFile(string path)
{
    private const int Version = 1;

    private static ReadOnlySpan<byte> Signature => "L1Native checkpoint\n"u8;

    private static int HeaderLength => Signature.Length + 2 * sizeof(int);

    /// <summary>The content, which is empty if there is no file yet.</summary>
    public byte[] Read()
    {
        Require.That(!string.IsNullOrWhiteSpace(path), "The checkpoint's path is empty.");
        return Attempt("read", target =>
        {
            if (Directory.Exists(target))
                throw Refusal("is a folder");
            if (!File.Exists(target))
                return [];

            // Devices and pipes have length 0, so they are never opened or replaced.
            long length = new FileInfo(target).Length - HeaderLength;
            if (length < 0)
                throw Refusal("is not a checkpoint file");
            using FileStream file = File.OpenRead(target);
            Span<byte> header = stackalloc byte[HeaderLength];
            file.ReadExactly(header);
            if (!header.StartsWith(Signature) || length > Array.MaxLength)
                throw Refusal("is not a checkpoint file");
            int version = BinaryPrimitives.ReadInt32LittleEndian(header[Signature.Length..]);
            if (version != Version)
                throw Refusal($"has version {version}, but this release reads version {Version}");
            byte[] content = new byte[length];
            file.ReadExactly(content);
            return length > 0 && BinaryPrimitives.ReadUInt32LittleEndian(header[^sizeof(int)..]) == Checksum(content)
                ? content
                : throw Refusal("is damaged");
        });
    }

    /// <summary>Replaces the file in one step, once the new one is on the disk. A kill can leave only a .partial file, which the next write reuses.</summary>
    public void Write(byte[] content) => Attempt("written", target =>
        {
            string partial = target + ".partial";
            using (var file = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None))
            using (var writer = new BinaryWriter(file))
            {
                writer.Write(Signature);
                writer.Write(Version);
                writer.Write(Checksum(content));
                writer.Write(content);
                file.Flush(flushToDisk: true);
            }

            File.Move(partial, target, overwrite: true);
            return content;
        });

    public ArgumentException Refusal(string cause) =>
        new($"The checkpoint '{path}' {cause}. It was left as it is: name another file, or delete it to start again.");

    private static uint Checksum(ReadOnlySpan<byte> content)
    {
        uint sum = uint.MaxValue;
        for (; content.Length >= sizeof(ulong); content = content[sizeof(ulong)..])
            sum = BitOperations.Crc32C(sum, BinaryPrimitives.ReadUInt64LittleEndian(content));
        foreach (byte last in content)
            sum = BitOperations.Crc32C(sum, last);
        return ~sum;
    }

    private byte[] Attempt(string verb, Func<string, byte[]> access)
    {
        try
        {
            return access(
                new FileInfo(path).LinkTarget is null
                    ? path
                    : File.ResolveLinkTarget(Path.GetFullPath(path), returnFinalTarget: true)!.FullName
            );
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new IOException(
                $"The checkpoint '{path}' could not be {verb}: {(error is DirectoryNotFoundException ? "its folder does not exist." : error.Message)}",
                error
            );
        }
    }
}
