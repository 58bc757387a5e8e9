using System.Text.Json;

namespace L1Native.IO;

/// <summary>GeoParquet 1 stores geometry as plain bytes, and names those columns in a record of its own.</summary>
internal static class GeoMetadata
{
    /// <summary>A record that makes no sense counts as none.</summary>
    public static string[] ColumnsIn(IReadOnlyDictionary<string, string> fileMetadata)
    {
        if (!fileMetadata.TryGetValue("geo", out string? json))
            return [];

        try
        {
            using var document = JsonDocument.Parse(json, new JsonDocumentOptions { MaxDepth = Limits.Nesting });
            return [.. document.RootElement.GetProperty("columns").EnumerateObject().Select(column => column.Name)];
        }
        catch (Exception error) when (error is JsonException or InvalidOperationException or KeyNotFoundException)
        {
            return [];
        }
    }
}
