using System.Text.Json;

namespace L1Native.IO;

/// <summary>A loss in a problem or model file, such as <c>{"kind": "student-t", "nu": 0.001}</c>.</summary>
internal static class LossJson
{
    public static void Write(Utf8JsonWriter writer, Loss loss)
    {
        writer.WriteStartObject("loss");
        writer.WriteString("kind", loss.Name);
        if (loss.Parameter is { } parameter)
            writer.WriteNumber(ParameterOf(loss.Name), parameter);
        writer.WriteEndObject();
    }

    public static Loss Read(JsonValue json)
    {
        string kind = CellText.Name(json["kind"].Text).ToLowerInvariant();
        return Loss.FromName(kind, kind is "huber" or "student-t" ? json[ParameterOf(kind)].Number : null);
    }

    private static string ParameterOf(string kind) => kind == "huber" ? "delta" : "nu";
}
