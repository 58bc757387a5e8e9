using System.IO.Compression;

namespace L1Native.IO;

/// <summary>Unpacks gzip, and refuses bombs and files that were cut short.</summary>
internal sealed class GzipInput : ForwardStream
{
    private readonly Packed packed;
    private readonly GZipStream gzip;
    private long expanded;

    public GzipInput(Stream source) => gzip = new GZipStream(packed = new Packed(source), CompressionMode.Decompress);

    public override int Read(Span<byte> buffer)
    {
        int count;
        try
        {
            count = gzip.Read(buffer);
        }
        catch (InvalidDataException error)
        {
            throw new InvalidDataException("the gzip data is damaged or truncated.", error);
        }

        expanded += count;
        return Limits.IsBomb(expanded, packed.Count)
            ? throw new InvalidDataException(
                Invariant(
                    $"the gzip data expands more than {Limits.BombRatio} times. If that is meant, unpack it first."
                )
            )
            : count;
    }

    protected override void Dispose(bool disposing)
    {
        if (disposing)
            gzip.Dispose();
        base.Dispose(disposing);
    }

    /// <summary>
    /// GZipStream takes the end of a truncated file for the end of the data. So one spare byte follows the file:
    /// a complete file leaves it unused and stops there, while a truncated one swallows it and asks for more.
    /// </summary>
    private sealed class Packed(Stream source) : ForwardStream
    {
        private bool gaveSpare;

        public long Count { get; private set; }

        public override int Read(Span<byte> buffer)
        {
            if (buffer.IsEmpty)
                return 0;
            if (gaveSpare)
                throw new InvalidDataException();
            int count = source.Read(buffer);
            Count += count;
            if (count > 0)
                return count;
            (buffer[0], gaveSpare) = (0, true);
            return 1;
        }
    }
}
