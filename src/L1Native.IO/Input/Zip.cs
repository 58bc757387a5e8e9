using System.IO.Compression;

namespace L1Native.IO;

/// <summary>What npz files and workbooks share, as zip archives.</summary>
internal static class Zip
{
    /// <summary>The archive holds nothing but the stream, which its owner closes.</summary>
    public static ZipArchiveEntry[] EntriesOf(Stream stream) =>
        [.. new ZipArchive(stream, ZipArchiveMode.Read, leaveOpen: true).Entries];

    /// <summary>Whether this is one of the several ways in which <see cref="ZipArchive"/> reports damage.</summary>
    public static bool IsDamage(Exception error) =>
        error is InvalidDataException or ArgumentException or NotSupportedException or OverflowException;
}
