using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace L1Native.IO;

/// <summary>An array in an archive, with its stream at the first entry.</summary>
internal sealed record NpzArray(NpyHeader Header, Stream Stream);

/// <summary>The named arrays in an npz file, which is a zip archive of npy files.</summary>
internal sealed class NpzArchive
{
    private const string ArrayExtension = ".npy";

    /// <summary>Room for any of SciPy's format names, at four bytes a letter.</summary>
    private const int MostWordBytes = 64;

    private readonly Dictionary<string, ZipArchiveEntry> arrays = [];
    private readonly long fileBytes;

    public NpzArchive(Stream stream)
    {
        fileBytes = stream.Length;
        IReadOnlyCollection<ZipArchiveEntry> entries = Unzip(() => Zip.EntriesOf(stream));
        foreach (ZipArchiveEntry entry in entries)
        {
            if (entry.FullName.EndsWith(ArrayExtension, StringComparison.Ordinal))
                arrays[entry.FullName[..^ArrayExtension.Length]] = entry;
        }

        if (arrays.Count == 0)
            throw new InvalidDataException("it is a zip archive without NumPy arrays or a workbook. Unpack it first.");
    }

    public IReadOnlyCollection<string> Names => arrays.Keys;

    public bool Has(string name) => arrays.ContainsKey(name);

    /// <summary>Opens an array of numbers.</summary>
    public NpzArray Open(string name)
    {
        NpzArray array = OpenAnyType(name);
        array.Header.RequireExactly(arrays[name].Length);
        return array;
    }

    public long CountOf(string name) => (long)Open(name).Header.Count;

    public void RequireCount(string name, long expected)
    {
        long count = CountOf(name);
        if (count == expected)
            return;
        throw new InvalidDataException(
            Invariant($"the array '{name}' has {count} entries: expected {expected} entries.")
        );
    }

    public NpyValues Values(string name)
    {
        NpzArray array = Open(name);
        return new NpyValues(array.Header, array.Stream);
    }

    /// <summary>Reads a short ASCII word, stored as bytes or as UTF-32.</summary>
    public string Word(string name)
    {
        byte[] bytes = new byte[MostWordBytes];
        int count = OpenAnyType(name).Stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false);
        return Encoding.ASCII.GetString(bytes, 0, count).Replace("\0", "");
    }

    /// <summary>Gives one message for the several ways in which <see cref="ZipArchive"/> reports damage.</summary>
    private static T Unzip<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (Exception error) when (Zip.IsDamage(error))
        {
            throw Damaged(error);
        }
    }

    private static InvalidDataException Damaged(Exception? error = null) =>
        new("its zip archive is damaged or truncated, or it is neither an npz file nor a workbook.", error);

    private NpzArray OpenAnyType(string name)
    {
        if (!arrays.TryGetValue(name, out ZipArchiveEntry? entry))
            throw new InvalidDataException($"the sparse matrix lacks its array {Wording.Quote(name)}.");
        if (!HasPossibleSizes(entry))
            throw Damaged();

        var stream = new ChecksummedStream(Unzip(entry.Open), entry.Crc32);
        return new NpzArray(NpyHeader.Read(stream), stream);
    }

    /// <summary>Memory is allocated by the sizes that the archive claims, so the file must bear them out.</summary>
    private bool HasPossibleSizes(ZipArchiveEntry entry) =>
        entry.Length >= 0
        && entry.CompressedLength <= fileBytes
        && entry.Length / Limits.DeflateRatio <= entry.CompressedLength;

    /// <summary>Compares the checksum at the end, which <see cref="ZipArchive"/> does not.</summary>
    private sealed class ChecksummedStream(Stream stream, uint expected) : ForwardStream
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
            bool isAtEnd = count == 0 && !buffer.IsEmpty;
            if (isAtEnd && checksum.GetCurrentHashAsUInt32() != expected)
                throw Damaged();
            return count;
        }
    }
}
