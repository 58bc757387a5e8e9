using System.Text.Json;

namespace L1Native.IO;

/// <summary>The <c>schema</c> of a model file, which is also what shards send each other.</summary>
internal static class SchemaJson
{
    public static void Write(Utf8JsonWriter writer, DataSchema schema, bool isShard = false)
    {
        writer.WriteStartObject("schema");
        writer.WriteNumber("featureCount", schema.FeatureCount);
        if (schema.IndexBase is { } indexBase)
            writer.WriteNumber("indexBase", indexBase);
        WriteTexts(writer, "labels", schema.Labels);
        if (isShard)
        {
            writer.WriteBoolean("sparse", schema.IsSparse);
            WriteTexts(writer, "folds", schema.FoldLabels);
        }

        if (schema.Columns.Count > 0)
        {
            writer.WriteBoolean("header", schema.HasHeader);
            writer.WriteNumber("tableWidth", schema.TableWidth);
            WriteColumn(writer, "target", schema.Target);
            WriteColumn(writer, "offset", schema.Offset);
            writer.WriteStartArray("columns");
            foreach (SourceColumn column in schema.Columns)
                WriteColumn(writer, null, column);
            writer.WriteEndArray();
        }

        writer.WriteEndObject();
    }

    public static DataSchema Read(JsonValue json)
    {
        int count = json["featureCount"].Integer(0, Limits.Dimension);
        int width = json.Optional("columns") is null ? 0 : json["tableWidth"].Integer(1, Limits.TableColumns);
        var taken = new HashSet<int>();
        SourceColumn? Column(JsonValue? column, int leastPosition = 0)
        {
            if (column is null)
                return null;
            int position = column["position"].Integer(leastPosition, width - 1);
            return position < 0 || taken.Add(position)
                ? new(column["name"].Text, position, ReadTexts(column.Optional("categories")))
                : throw column.Fault("has the position of another column.");
        }

        SourceColumn[] columns = [.. json.Optional("columns")?.Items.Select(column => Column(column)!) ?? []];
        if (width > 0 && DataSchema.CountFeatures(columns) != count)
            throw json.Fault(Invariant($"has columns that do not make its {count} features."));
        return new DataSchema(columns, count)
        {
            IndexBase = json.Optional("indexBase")?.Integer(0, 1),
            Labels = ReadTexts(json.Optional("labels")),
            FoldLabels = ReadTexts(json.Optional("folds")),
            IsSparse = json.Optional("sparse")?.Truth ?? false,
            HasHeader = width > 0 && json["header"].Truth,
            TableWidth = width,
            Target = Column(json.Optional("target"), leastPosition: -1),
            Offset =
                Column(json.Optional("offset")) is var offset && offset is { IsCategorical: true }
                    ? throw json["offset"].Fault("has categories.")
                    : offset,
        };
    }

    private static string[] ReadTexts(JsonValue? list)
    {
        if (list is null)
            return [];
        string[] texts = [.. list.Items.Select(item => item.Text)];
        return texts.Distinct().Count() == texts.Length ? texts : throw list.Fault("holds a text twice.");
    }

    private static void WriteTexts(Utf8JsonWriter writer, string name, IReadOnlyList<string> texts)
    {
        if (texts.Count == 0)
            return;
        writer.WriteStartArray(name);
        foreach (string text in texts)
            writer.WriteStringValue(text);
        writer.WriteEndArray();
    }

    private static void WriteColumn(Utf8JsonWriter writer, string? key, SourceColumn? column)
    {
        if (column is null)
            return;
        if (key is not null)
            writer.WritePropertyName(key);
        writer.WriteStartObject();
        writer.WriteString("name", column.Name);
        writer.WriteNumber("position", column.Position);
        WriteTexts(writer, "categories", column.Categories);
        writer.WriteEndObject();
    }
}
