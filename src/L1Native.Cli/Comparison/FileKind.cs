using System.IO.Compression;

namespace L1Native.Cli;

/// <summary>Tells a problem file from a data file by its first character, since either may have any name.</summary>
internal static class FileKind
{
    private static ReadOnlySpan<byte> GzipMagic => [0x1F, 0x8B];

    /// <summary>Null for a pipe, which a look would use up, and for a file that is empty, missing or damaged.</summary>
    public static bool? IsProblem(string path)
    {
        if (Directory.Exists(path))
            return false;
        if (!File.Exists(path))
            return null;

        var file = new FileInfo(path);
        if ((file.ResolveLinkTarget(returnFinalTarget: true) ?? file) is not FileInfo { Exists: true, Length: > 0 })
            return null;

        try
        {
            return FirstCharacter(path) is '{' or '/';
        }
        catch (InvalidDataException)
        {
            return null;
        }
    }

    private static int FirstCharacter(string path)
    {
        using FileStream file = SharedFile.OpenRead(path);
        bool isGzipped = file.ReadByte() == GzipMagic[0] && file.ReadByte() == GzipMagic[1];
        file.Position = 0;
        using var text = new StreamReader(isGzipped ? new GZipStream(file, CompressionMode.Decompress) : file);

        // UTF-16 without its mark has a zero beside each character.
        int character = text.Read();
        while (character is ' ' or '\t' or '\r' or '\n' or '\0')
            character = text.Read();
        return character;
    }
}
