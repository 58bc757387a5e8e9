using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;

namespace L1Native.IO;

/// <summary>Reads and writes the JSON files, without reflection, which would slow the tool's start.</summary>
internal static class JsonFile
{
    public const int Version = 1;

    public static T Read<T>(string path, Func<JsonValue, T> read) => InputFile.Use(path, null, input =>
        {
            if (input.Stream.CanSeek && input.MostBytes > Limits.JsonBytes)
                throw TooLarge();
            using var content = new MemoryStream();
            Encoding? encoding = TextEncodings.Detect(input.Head, null);
            using Stream? transcoded = encoding is null
                ? null
                : Encoding.CreateTranscodingStream(input.Stream, encoding, Encoding.UTF8, leaveOpen: true);
            byte[] buffer = new byte[1 << 16];
            for (int count; (count = (transcoded ?? input.Stream).Read(buffer)) > 0; content.Write(buffer, 0, count))
            {
                if (
                    content.Length == 0
                    && count > 3
                    && buffer.AsSpan(0, count).TrimStart("\uFEFF \t\r\n"u8) is [not ((byte)'{' or (byte)'/'), ..]
                )
                {
                    throw new InvalidDataException("it is not a JSON object: expected '{' at the start.");
                }

                if (content.Length + count > Limits.JsonBytes)
                    throw TooLarge();
            }

            return Parse(InputFile.NameOf(path), content.GetBuffer().AsMemory(0, (int)content.Length), read);
        });

    public static T Parse<T>(string name, ReadOnlyMemory<byte> json, Func<JsonValue, T> read)
    {
        if (json.Span.StartsWith("\uFEFF"u8))
            json = json[3..];
        if (json.Span.Trim(" \t\r\n"u8).IsEmpty)
            throw new DataFileException(name, "the file is empty.");
        if (!System.Text.Unicode.Utf8.IsValid(json.Span))
            throw new DataFileException(name, "it is not in UTF-8 or UTF-16. Save it as UTF-8.");
        using JsonDocument document = Open(name, json);
        var root = new JsonValue(name, "", document.RootElement);
        if (root.Optional("version")?.Integer(1, int.MaxValue) is > Version and int version)
        {
            throw new DataFileException(
                name,
                Invariant(
                    $"it has version {version}, from a newer L1Native, and this one reads version {Version}. Update L1Native."
                )
            );
        }

        try
        {
            return read(root);
        }
        catch (ArgumentException error)
        {
            throw new DataFileException(name, error.Message, innerException: error);
        }
    }

    public static void Write(Stream stream, bool indented, Action<Utf8JsonWriter> write)
    {
        // Names stay legible: this encoder escapes only what JSON needs, and control characters.
        using (
            var writer = new Utf8JsonWriter(
                stream,
                new()
                {
                    Indented = indented,
                    NewLine = "\n",
                    Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
                }
            )
        )
        {
            writer.WriteStartObject();
            writer.WriteNumber("version", Version);
            write(writer);
            writer.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static void WriteNumbers(this Utf8JsonWriter writer, string name, ReadOnlySpan<double> numbers)
    {
        writer.WriteStartArray(name);
        foreach (double number in numbers)
            writer.WriteNumberValue(number);
        writer.WriteEndArray();
    }

    private static JsonDocument Open(string name, ReadOnlyMemory<byte> json)
    {
        try
        {
            return JsonDocument.Parse(
                json,
                new()
                {
                    MaxDepth = Limits.JsonDepth,
                    AllowTrailingCommas = true,
                    CommentHandling = JsonCommentHandling.Skip,
                    AllowDuplicateProperties = false,
                }
            );
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            var place = error as JsonException;
            string cause = error.Message.Split(" LineNumber:")[0];
            string position = place?.BytePositionInLine is { } offset ? Invariant($" at position {offset + 1}") : "";
            throw new DataFileException(
                name,
                $"it is not valid JSON{position}: {cause[..Math.Min(cause.Length, 200)]}",
                place?.LineNumber + 1,
                innerException: error
            );
        }
    }

    private static InvalidDataException TooLarge() =>
        new(Invariant($"it is beyond the limit of {Limits.JsonBytes} bytes for JSON."));
}
