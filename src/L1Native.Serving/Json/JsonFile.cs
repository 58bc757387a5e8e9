using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;

namespace L1Native.IO;

/// <summary>Reads and writes the JSON files, without reflection, which would slow the tool's start.</summary>
internal static class JsonFile
{
    /// <summary>The version of a file that states none.</summary>
    public const int FirstVersion = 1;

    /// <summary>The parser's message can quote much of the file, so it is cut to this many characters.</summary>
    private const int LongestParserMessage = 200;

    private static ReadOnlySpan<byte> ByteOrderMark => "\uFEFF"u8;

    public static T Read<T>(string path, int newestVersion, Func<JsonValue, T> read, Stream? stream = null) =>
        InputFile.Use(path, stream, input => Parse(InputFile.NameOf(path), ReadAsUtf8(input), newestVersion, read));

    /// <summary>An <see cref="ArgumentException"/> from <paramref name="read"/> becomes a fault of the file.</summary>
    public static T Parse<T>(string name, ReadOnlyMemory<byte> json, int newestVersion, Func<JsonValue, T> read)
    {
        if (json.Span.StartsWith(ByteOrderMark))
            json = json[ByteOrderMark.Length..];
        RequireText(name, json.Span);

        using JsonDocument document = ParseDocument(name, json);
        var root = new JsonValue(name, path: "", document.RootElement);
        RequireKnownVersion(name, root, newestVersion);
        try
        {
            return read(root);
        }
        catch (ArgumentException error)
        {
            throw new DataFileException(name, error.Message, innerException: error);
        }
    }

    /// <summary>Writes an object with the version, and then the members that <paramref name="write"/> adds.</summary>
    public static void Write(Stream stream, int version, bool indented, Action<Utf8JsonWriter> write)
    {
        var options = new JsonWriterOptions
        {
            Indented = indented,
            NewLine = "\n",

            // Names stay legible: this encoder escapes only what JSON needs, and control characters.
            Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping,
        };
        using (var writer = new Utf8JsonWriter(stream, options))
        {
            writer.WriteStartObject();
            writer.WriteNumber("version", version);
            write(writer);
            writer.WriteEndObject();
        }

        stream.WriteByte((byte)'\n');
    }

    public static void WriteNumbers(this Utf8JsonWriter writer, string name, ReadOnlySpan<double> numbers)
    {
        writer.WritePropertyName(name);
        writer.WriteNumbers(numbers);
    }

    public static void WriteNumbers(this Utf8JsonWriter writer, ReadOnlySpan<double> numbers)
    {
        writer.WriteStartArray();
        foreach (double number in numbers)
            writer.WriteNumberValue(number);
        writer.WriteEndArray();
    }

    /// <summary>An empty list is left out.</summary>
    public static void WriteTexts(this Utf8JsonWriter writer, string key, IReadOnlyList<string> texts)
    {
        if (texts.Count == 0)
            return;

        writer.WriteStartArray(key);
        foreach (string text in texts)
            writer.WriteStringValue(text);
        writer.WriteEndArray();
    }

    private static ReadOnlyMemory<byte> ReadAsUtf8(InputFile input)
    {
        if (input.Stream.CanSeek && input.MostBytes > Limits.JsonBytes)
            throw TooLarge();

        Encoding? encoding = TextEncodings.Detect(input.Head, null);
        if (encoding is null)
            return ReadToEnd(input.Stream);
        using Stream utf8 = Encoding.CreateTranscodingStream(input.Stream, encoding, Encoding.UTF8, leaveOpen: true);
        return ReadToEnd(utf8);
    }

    private static ReadOnlyMemory<byte> ReadToEnd(Stream stream)
    {
        using var content = new MemoryStream();
        byte[] buffer = new byte[InputFile.CopyBufferBytes];
        for (int count = stream.Read(buffer); count > 0; count = stream.Read(buffer))
        {
            if (content.Length == 0)
                RequireStartOfObject(buffer.AsSpan(0, count));
            if (content.Length + count > Limits.JsonBytes)
                throw TooLarge();
            content.Write(buffer, 0, count);
        }

        return content.GetBuffer().AsMemory(0, (int)content.Length);
    }

    /// <summary>Refuses a data file that was given by mistake, before all of it is read.</summary>
    private static void RequireStartOfObject(ReadOnlySpan<byte> start)
    {
        if (start.Length <= ByteOrderMark.Length)
            return;

        ReadOnlySpan<byte> text = start.TrimStart("\uFEFF \t\r\n"u8);
        bool mayBeObject = text.IsEmpty || text.StartsWith("{"u8);
        bool mayBeComment = text.StartsWith("/"u8);
        if (!mayBeObject && !mayBeComment)
            throw new InvalidDataException("it is not a JSON object: expected '{' at the start.");
    }

    private static void RequireText(string name, ReadOnlySpan<byte> json)
    {
        if (json.Trim(" \t\r\n"u8).IsEmpty)
            throw new DataFileException(name, "the file is empty.");
        if (!Utf8.IsValid(json))
            throw new DataFileException(name, "it is not in UTF-8 or UTF-16. Save it as UTF-8.");
    }

    private static void RequireKnownVersion(string name, JsonValue root, int newestVersion)
    {
        int version = root.Optional("version")?.Integer(FirstVersion, int.MaxValue) ?? FirstVersion;
        if (version <= newestVersion)
            return;
        throw new DataFileException(
            name,
            Invariant(
                $"it has version {version}, from a newer L1Native, and this one reads up to version {newestVersion}. "
            ) + "Update L1Native."
        );
    }

    private static JsonDocument ParseDocument(string name, ReadOnlyMemory<byte> json)
    {
        var options = new JsonDocumentOptions
        {
            MaxDepth = Limits.Nesting,
            AllowTrailingCommas = true,
            CommentHandling = JsonCommentHandling.Skip,
            AllowDuplicateProperties = false,
        };
        try
        {
            return JsonDocument.Parse(json, options);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException)
        {
            throw InvalidJson(name, error);
        }
    }

    /// <summary>
    /// The parser's message ends with a place that counts from 0. One that counts from 1 replaces it.
    /// </summary>
    private static DataFileException InvalidJson(string name, Exception error)
    {
        string cause = error.Message.Split(" LineNumber:")[0];
        if (cause.Length > LongestParserMessage)
            cause = cause[..LongestParserMessage];

        var place = error as JsonException;
        long? line = place?.LineNumber + 1;
        long? position = place?.BytePositionInLine + 1;
        string atPosition = position is null ? "" : Invariant($" at position {position}");
        return new DataFileException(name, $"it is not valid JSON{atPosition}: {cause}", line, innerException: error);
    }

    private static InvalidDataException TooLarge() =>
        new(Invariant($"it is beyond the limit of {Limits.JsonBytes} bytes for JSON."));
}
