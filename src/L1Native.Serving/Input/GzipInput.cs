using System.IO.Compression;

namespace L1Native.IO;

/// <summary>Unpacks gzip, and refuses bombs and files that were cut short.</summary>
internal sealed class GzipInput : ForwardStream
{
    private readonly PackedStream packed;
    private readonly GZipStream gzip;
    private long expandedBytes;

    public GzipInput(Stream source)
    {
        packed = new PackedStream(source);
        gzip = new GZipStream(packed, CompressionMode.Decompress);
    }

    public static ReadOnlySpan<byte> Magic => [0x1F, 0x8B];

    public override int Read(Span<byte> buffer)
    {
        int count = Unpack(buffer);
        expandedBytes += count;
        if (!Limits.IsBomb(expandedBytes, packed.BytesRead))
            return count;
        throw new InvalidDataException(
            Invariant($"the gzip data expands more than {Limits.BombRatio} times. If that is meant, unpack it first.")
        );
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            gzip.Dispose();
        base.Dispose(disposing);
    }

    private int Unpack(Span<byte> buffer)
    {
        try
        {
            return gzip.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the gzip data is damaged or truncated.", error);
        }
    }

    /// <summary>
    /// GZipStream takes the end of a truncated file for the end of the data. So one spare byte follows the file:
    /// a complete file leaves it unused and stops there, while a truncated one swallows it and asks for more.
    /// </summary>
    private sealed class PackedStream(Stream source) : ForwardStream
    {
        private bool gaveSpareByte;

        public long BytesRead { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (buffer.IsEmpty)
                return 0;
            if (gaveSpareByte)
                throw new InvalidDataException();

            int count = source.Read(buffer);
            BytesRead += count;
            if (count > 0)
                return count;

            buffer[0] = 0;
            gaveSpareByte = true;
            return 1;
        }
    }
}
