using System.Text;

namespace L1Native.IO;

/// <summary>
/// What ranks send each other while they read: a status byte, and then a schema, numbers, a fault or nothing.
/// </summary>
internal static class ShardMessage
{
    private const byte Fine = 0;
    private const byte Failed = 1;

    /// <summary>Separates the parts of a fault. It cannot occur in text that is safe for a terminal.</summary>
    private const char Separator = '\0';

    /// <summary>All is well, and there is nothing to tell.</summary>
    public static byte[] Empty() => [Fine];

    public static byte[] OfSchema(string file, DataSchema schema)
    {
        using var message = new MemoryStream();
        message.WriteByte(Fine);
        JsonFile.Write(message, SchemaJson.NewestVersion, indented: false, writer =>
        {
            writer.WriteString("file", SafeText.ForTerminal(file));
            SchemaJson.WriteForShard(writer, schema);
        });
        return message.ToArray();
    }

    public static byte[] OfNumbers(byte[] numbers) => [Fine, .. numbers];

    public static byte[] ReadNumbers(byte[] message) => message[1..];

    public static byte[] OfFault(DataFileException error)
    {
        string[] parts = [error.File, error.Cause, Invariant($"{error.Line}"), error.Column ?? ""];
        string text = string.Join(Separator, parts.Select(SafeText.ForTerminal));
        return [Failed, .. Encoding.UTF8.GetBytes(text)];
    }

    public static bool IsFault(byte[] message) => message[0] == Failed;

    public static bool HasSchema(byte[] message) => message is [Fine, _, ..];

    /// <summary>Reads a schema. A damaged one is reported as a fault of <paramref name="ownFile"/>.</summary>
    public static ShardSchema ReadSchema(string ownFile, byte[] message) =>
        JsonFile.Parse(ownFile, message.AsMemory(1), SchemaJson.NewestVersion, ReadSchema);

    public static DataFileException ReadFault(byte[] message)
    {
        var parts = new Queue<string>(Encoding.UTF8.GetString(message.AsSpan(1)).Split(Separator));
        string file = parts.Dequeue();
        string cause = parts.Dequeue();
        string line = parts.Dequeue();
        string column = parts.Dequeue();
        return new DataFileException(
            file,
            cause,
            line.Length == 0 ? null : long.Parse(line, CultureInfo.InvariantCulture),
            column.Length == 0 ? null : column
        );
    }

    private static ShardSchema ReadSchema(JsonValue root) =>
        new(root["file"].Text, SchemaJson.ReadFromShard(root["schema"]));
}
