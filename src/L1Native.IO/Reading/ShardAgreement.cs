using System.Text;

namespace L1Native.IO;

/// <summary>
/// Reads one shard in step with the other ranks. Every rank gathers twice, or stops after the same gather,
/// so that a bad file on one rank ends all of them with the same message and none waits for ever.
/// </summary>
internal sealed class ShardAgreement(Func<byte[], IReadOnlyList<byte[]>> allGather)
{
    private const byte Fine = 0,
        Failed = 1;

    private int rounds;
    private bool stopped;

    public DataSet Read(string path, ReadOptions options)
    {
        var context = new ReadContext(InputFile.NameOf(path), options, Purpose.Shard);
        DataSet? data = null;
        try
        {
            data = InputFile.Use(path, null, input => Agree(new Loader(context, input), context));
            Exchange([Fine]);
            return data;
        }
        catch (DataFileException error)
        {
            data?.Dispose();
            if (!stopped && rounds < 2)
                Exchange(Pack(error));
            throw;
        }
    }

    private static byte[] Pack(DataFileException error) =>
        [
            Failed,
            .. Encoding.UTF8.GetBytes(
                string.Join(
                    '\0',
                    new[] { error.File, error.Cause, Invariant($"{error.Line}"), error.Column ?? "" }.Select(
                        SafeText.ForTerminal
                    )
                )
            ),
        ];

    private static DataFileException Unpack(byte[] message)
    {
        string[] parts = Encoding.UTF8.GetString(message.AsSpan(1)).Split('\0');
        return new(
            parts[0],
            parts[1],
            parts[2].Length == 0 ? null : long.Parse(parts[2], CultureInfo.InvariantCulture),
            parts[3].Length == 0 ? null : parts[3]
        );
    }

    private DataSet Agree(Loader loader, ReadContext context)
    {
        using var message = new MemoryStream();
        message.WriteByte(Fine);
        if (loader.HasRows)
        {
            JsonFile.Write(message, indented: false, writer =>
            {
                writer.WriteString("file", SafeText.ForTerminal(context.Name));
                SchemaJson.Write(writer, loader.Describe(), isShard: true);
            });
        }

        List<(string File, DataSchema Schema)> shards =
        [
            .. Exchange(message.ToArray())
                .Where(other => other.Length > 1)
                .Select(other =>
                    JsonFile.Parse(context.Name, other.AsMemory(1), root =>
                        (root["file"].Text, SchemaJson.Read(root["schema"]))
                    )
                ),
        ];
        return loader.Build(
            shards.Count > 0 ? SchemaMerger.Merge(shards) : throw context.Fault("no shard has any rows of data.")
        );
    }

    private IReadOnlyList<byte[]> Exchange(byte[] message)
    {
        stopped = true;
        IReadOnlyList<byte[]> all = allGather(message);
        if (all.FirstOrDefault(other => other[0] == Failed) is { } first)
            throw Unpack(first);
        (stopped, rounds) = (false, rounds + 1);
        return all;
    }
}
