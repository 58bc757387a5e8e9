using System.Text.Json;

namespace L1Native.IO;

/// <summary>What pandas records in a Parquet file about its columns, beyond their types.</summary>
/// <param name="Index">The columns that hold the frame's index.</param>
/// <param name="Categorical">The columns that were categories, even if their values are numbers.</param>
internal sealed record PandasMetadata(string[] Index, string[] Categorical)
{
    public static PandasMetadata From(IReadOnlyDictionary<string, string> fileMetadata) =>
        JsonMetadata.Read(fileMetadata, "pandas", Of) ?? new PandasMetadata([], []);

    private static PandasMetadata Of(JsonElement root) => new([.. IndexIn(root)], [.. CategoriesIn(root)]);

    /// <summary>An index that only counts the rows is described by an object, and has no column.</summary>
    private static IEnumerable<string> IndexIn(JsonElement root) =>
        root.GetProperty("index_columns")
            .EnumerateArray()
            .Where(index => index.ValueKind == JsonValueKind.String)
            .Select(index => CellText.Name(index.ToString()));

    private static IEnumerable<string> CategoriesIn(JsonElement root) =>
        root.GetProperty("columns")
            .EnumerateArray()
            .Where(column => column.GetProperty("pandas_type").ValueEquals("categorical"))
            .Select(column =>
                column.TryGetProperty("field_name", out JsonElement name) ? name : column.GetProperty("name")
            )
            .Select(name => name.ToString());
}
