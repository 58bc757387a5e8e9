using System.Text.Json;

namespace L1Native.IO;

/// <summary>Reads the records in JSON that writers add to a Parquet file.</summary>
internal static class JsonMetadata
{
    /// <summary>A record is only advice, so one that makes no sense gives null, as an absent one does.</summary>
    public static T? Read<T>(IReadOnlyDictionary<string, string> fileMetadata, string key, Func<JsonElement, T> read)
        where T : class
    {
        if (!fileMetadata.TryGetValue(key, out string? json))
            return null;

        try
        {
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = Limits.Nesting });
            return read(document.RootElement);
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return null;
        }
    }
}
