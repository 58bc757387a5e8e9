using System.Text.Json;

namespace L1Native.Cli;

/// <summary>JSON on one line, in ASCII, with null for every number that is not finite.</summary>
internal static class JsonOutput
{
    /// <summary>The text is copied in pieces that fit on the stack, so that it is never one huge string.</summary>
    private const int PieceLength = 4096;

    /// <summary>Prints one object.</summary>
    public static void Write(TextWriter output, Action<Utf8JsonWriter> writeFields)
    {
        using var buffer = new MemoryStream();
        using (var json = new Utf8JsonWriter(buffer))
        {
            json.WriteStartObject();
            writeFields(json);
            json.WriteEndObject();
        }

        buffer.Position = 0;
        CopyAsText(buffer, output);
        output.WriteLine();
    }

    public static void Number(this Utf8JsonWriter json, string name, double? value)
    {
        json.WritePropertyName(name);
        json.Value(value ?? double.NaN);
    }

    public static void Numbers(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values)
    {
        json.WriteStartArray(name);
        foreach (double value in values)
            json.Value(value);
        json.WriteEndArray();
    }

    /// <summary>Writes a list of lists, each of so many numbers.</summary>
    public static void Rows(this Utf8JsonWriter json, string name, ReadOnlySpan<double> values, int width)
    {
        json.WriteStartArray(name);
        for (int first = 0; first < values.Length; first += width)
        {
            json.WriteStartArray();
            foreach (double value in values.Slice(first, width))
                json.Value(value);
            json.WriteEndArray();
        }

        json.WriteEndArray();
    }

    public static void Integers(this Utf8JsonWriter json, string name, ReadOnlySpan<int> values)
    {
        json.WriteStartArray(name);
        foreach (int value in values)
            json.WriteNumberValue(value);
        json.WriteEndArray();
    }

    public static void Texts(this Utf8JsonWriter json, string name, IEnumerable<string?> texts)
    {
        json.WriteStartArray(name);
        foreach (string? text in texts)
            json.WriteStringValue(text);
        json.WriteEndArray();
    }

    /// <summary>Writes the item as an object, or null if there is none.</summary>
    public static void Object<T>(this Utf8JsonWriter json, string name, T? item, Action<Utf8JsonWriter, T> writeFields)
        where T : class
    {
        if (item is null)
        {
            json.WriteNull(name);
            return;
        }

        json.WriteStartObject(name);
        writeFields(json, item);
        json.WriteEndObject();
    }

    public static void Objects<T>(
        this Utf8JsonWriter json,
        string name,
        IEnumerable<T> items,
        Action<Utf8JsonWriter, T> writeFields
    )
    {
        json.WriteStartArray(name);
        foreach (T item in items)
        {
            json.WriteStartObject();
            writeFields(json, item);
            json.WriteEndObject();
        }

        json.WriteEndArray();
    }

    private static void Value(this Utf8JsonWriter json, double value)
    {
        if (double.IsFinite(value))
            json.WriteNumberValue(Words.WithoutNegativeZero(value));
        else
            json.WriteNullValue();
    }

    private static void CopyAsText(Stream utf8, TextWriter output)
    {
        using var text = new StreamReader(utf8);
        Span<char> piece = stackalloc char[PieceLength];
        while (!text.EndOfStream)
        {
            int length = text.Read(piece);
            output.Write(piece[..length]);
        }
    }
}
