using System.IO.Compression;

namespace L1Native.IO.Tests.Fuzzing;

/// <summary>Damages a file at random, with a bias to the tokens that parsers care about.</summary>
internal sealed class Mutator(Random random)
{
    private static readonly byte[][] Tokens = Array.ConvertAll<string, byte[]>(
        [
            ",",
            ";",
            "\t",
            "|",
            " ",
            "\"",
            "\"\"",
            "\n",
            "\r",
            "\r\n",
            "\n\n",
            "#",
            "# ",
            "%",
            ":",
            ".",
            "-",
            "0",
            "1",
            "\0",
            "\uFEFF",
            "\uFFFF",
            "é",
            "e\u0301",
            "😀",
            "'",
            "(",
            ")",
            "NA",
            "nan",
            "inf",
            "1e999",
            "1e39",
            "1,234",
            "2147483647",
            "2147483648",
            "1999999999",
            "99999999999999999999",
            "-1",
            "qid:",
            "Total",
            "sep=;\n",
            "---",
            "y",
            "2024-01-02",
            "symmetric",
            "skew-symmetric",
            "array",
            "pattern",
            "True",
            "{",
            "}",
            "[",
            "]",
            "[]",
            "{}",
            "null",
            "\\ud800",
            "\\u0000",
            "\"version\":",
        ],
        Encoding.UTF8.GetBytes
    );

    /// <summary>
    /// Inside an archive most changes are repacked, because its checksums would stop them before the parser.
    /// </summary>
    public byte[] Mutate(byte[] bytes) =>
        bytes is [(byte)'P', (byte)'K', ..] && random.Next(4) > 0 ? MutateMember(bytes) : MutateBytes(bytes);

    private byte[] MutateBytes(byte[] bytes)
    {
        bool keepsLength = bytes is [0x93, ..] or [(byte)'P', (byte)'K' or (byte)'A', ..] && random.Next(4) > 0;
        for (int changes = 1 << random.Next(4); changes > 0 && bytes.Length > 0; changes--)
        {
            int from = random.Next(bytes.Length);
            int to = Math.Min(bytes.Length, from + random.Next(1 << random.Next(7)));
            byte[] token = Tokens[random.Next(Tokens.Length)];
            bytes = random.Next(keepsLength ? 3 : 9) switch
            {
                0 => [.. bytes[..from], (byte)random.Next(256), .. bytes[(from + 1)..]],
                1 => [.. bytes[..from], (byte)(bytes[from] ^ (1 << random.Next(8))), .. bytes[(from + 1)..]],
                2 => [.. bytes[..from], .. token, .. bytes[Math.Min(bytes.Length, from + token.Length)..]],
                3 or 4 => [.. bytes[..from], .. token, .. bytes[from..]],
                5 => [.. bytes[..from], .. token, .. bytes[to..]],
                6 => [.. bytes[..from], .. bytes[to..]],
                7 => [.. bytes[..to], .. bytes[from..]],
                _ => random.Next(2) == 0 ? bytes[..from] : bytes[from..],
            };
        }

        return bytes;
    }

    private byte[] MutateMember(byte[] bytes)
    {
        var packed = new MemoryStream();
        using (var source = new ZipArchive(new MemoryStream(bytes)))
        using (var target = new ZipArchive(packed, ZipArchiveMode.Create))
        {
            int chosen = random.Next(source.Entries.Count);
            foreach ((int k, ZipArchiveEntry entry) in source.Entries.Index())
            {
                var content = new MemoryStream();
                entry.Open().CopyTo(content);
                byte[] member = content.ToArray();
                int start = random.Next(2) == 0 ? 0 : member.AsSpan().IndexOf((byte)'\n') + 1;
                using Stream output = target.CreateEntry(entry.Name, CompressionLevel.Fastest).Open();
                output.Write(k != chosen ? member : [.. member[..start], .. MutateBytes(member[start..])]);
            }
        }

        return packed.ToArray();
    }
}
