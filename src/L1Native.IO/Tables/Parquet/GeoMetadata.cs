using System.Text.Json;

namespace L1Native.IO;

/// <summary>GeoParquet 1 stores geometry as plain bytes, and names those columns in a record of its own.</summary>
internal static class GeoMetadata
{
    public static string[] ColumnsIn(IReadOnlyDictionary<string, string> fileMetadata) =>
        JsonMetadata.Read(fileMetadata, "geo", NamesIn) ?? [];

    private static string[] NamesIn(JsonElement root) =>
        [.. root.GetProperty("columns").EnumerateObject().Select(column => column.Name)];
}
