using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace L1Native.IO;

/// <summary>The named arrays in an npz file, which is a zip archive of npy files.</summary>
internal sealed class NpzArchive
{
    private readonly Dictionary<string, ZipArchiveEntry> arrays = [];
    private readonly long fileBytes;

    /// <summary>The archive holds nothing but the stream, which its owner closes.</summary>
    public NpzArchive(Stream stream)
    {
        fileBytes = stream.Length;
        IReadOnlyCollection<ZipArchiveEntry> entries = Unzip(() =>
            new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true).Entries
        );
        foreach (ZipArchiveEntry entry in entries)
        {
            if (entry.FullName.EndsWith(".npy", StringComparison.Ordinal))
                arrays[entry.FullName[..^4]] = entry;
        }

        if (arrays.Count > 0)
            return;
        throw new InvalidDataException(
            entries.Any(entry => entry.FullName is "xl/workbook.xml" or "content.xml")
                ? "it is a workbook of Excel or another spreadsheet. Save the sheet as CSV."
                : "it is a zip archive without NumPy arrays. Unpack it first."
        );
    }

    public IReadOnlyCollection<string> Names => arrays.Keys;

    public bool Has(string name) => arrays.ContainsKey(name);

    public (NpyHeader Header, Stream Stream) Open(string name)
    {
        (NpyHeader header, Stream stream) = OpenAnyType(name);
        header.RequireSize(arrays[name].Length, isExact: true);
        return (header, stream);
    }

    public long CountOf(string name) => (long)Open(name).Header.Count;

    public NpyValues Values(string name)
    {
        (NpyHeader header, Stream stream) = Open(name);
        return new NpyValues(header, stream);
    }

    /// <summary>Reads a short ASCII word, stored as bytes or as UTF-32.</summary>
    public string Word(string name)
    {
        byte[] bytes = new byte[64];
        int count = OpenAnyType(name).Stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(bytes, 0, count).Replace("\0", "");
    }

    private static T Unzip<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error)
            when (error is InvalidDataException or ArgumentException or NotSupportedException or OverflowException)
        {
            throw Damaged(error);
        }
    }

    private static InvalidDataException Damaged(Exception? error = null) =>
        new("its zip archive is damaged or truncated, or it is not an npz file.", error);

    private (NpyHeader Header, Stream Stream) OpenAnyType(string name)
    {
        if (!arrays.TryGetValue(name, out ZipArchiveEntry? entry))
            throw new InvalidDataException($"the sparse matrix lacks its array {Wording.Quote(name)}.");
        if (
            entry.Length < 0
            || entry.CompressedLength > fileBytes
            || entry.Length / Limits.DeflateRatio > entry.CompressedLength
        )
            throw Damaged();
        var stream = new Verified(Unzip(entry.Open), entry.Crc32);
        return (NpyHeader.Read(stream), stream);
    }

    /// <summary>Compares the checksum at the end, which <see cref="ZipArchive"/> does not.</summary>
    private sealed class Verified(Stream stream, uint expected) : ForwardStream
    {
        private readonly Crc32 checksum = new();

        public override int Read(Span<byte> buffer)
        {
            int count;
            try
            {
                count = stream.Read(buffer);
            }
            catch (Exception error) when (error is InvalidDataException or ArgumentException)
            {
                throw Damaged(error);
            }

            checksum.Append(buffer[..count]);
            return count > 0 || buffer.IsEmpty || checksum.GetCurrentHashAsUInt32() == expected
                ? count
                : throw Damaged();
        }
    }
}
