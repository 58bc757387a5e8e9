using System.Text.Json;

namespace L1Native.IO;

/// <summary>The <c>schema</c> of a model file, which is also what shards send each other.</summary>
internal static class SchemaJson
{
    public const int NewestVersion = 3;

    /// <summary>
    /// The oldest version that can hold the schema, so that earlier releases read what they can, and refuse what they
    /// would predict wrongly. Version 2 adds imputation and exposures, and version 3 formulas, strata, entry
    /// times and event labels.
    /// </summary>
    public static int VersionFor(DataSchema schema) =>
        schema switch
        {
            { FormulaTerms: not null } => NewestVersion,
            { StrataLabels.Count: > 0 } or { Entry: not null } or { EventLabel: not null } => NewestVersion,
            { Imputation: null, Exposure: null } => JsonFile.FirstVersion,
            _ => 2,
        };

    public static void Write(Utf8JsonWriter writer, DataSchema schema)
    {
        writer.WriteStartObject("schema");
        WriteFeaturesAndLabels(writer, schema);
        WriteTable(writer, schema);
        WriteImputation(writer, schema.Imputation);
        writer.WriteEndObject();
    }

    /// <summary>Adds what shards must agree on, and a model does not need.</summary>
    public static void WriteForShard(Utf8JsonWriter writer, DataSchema schema)
    {
        writer.WriteStartObject("schema");
        WriteFeaturesAndLabels(writer, schema);
        writer.WriteBoolean("sparse", schema.IsSparse);
        writer.WriteTexts("folds", schema.FoldLabels);
        WriteTable(writer, schema);
        writer.WriteEndObject();
    }

    public static DataSchema Read(JsonValue json)
    {
        DataSchema schema = ReadFromShard(json);
        if (schema.FormulaTerms is { } formula)
            schema.FormulaFeatures = FormulaJson.ReadFeatures(json["formula"], formula, schema.Columns);

        int featureCount = json["featureCount"].Integer(0, Limits.Dimension);
        if (schema.FeatureCount == featureCount)
            return schema;

        throw schema.FormulaTerms is null
            ? json["imputation"]
                .Fault(Invariant($"has means and markers that do not make the {featureCount} features."))
            : json["formula"].Fault(Invariant($"does not make the {featureCount} features."));
    }

    /// <summary>Reads all but what a formula has learnt.</summary>
    public static DataSchema ReadFromShard(JsonValue json)
    {
        Imputation? imputation = ReadImputation(json.Optional("imputation"));
        bool isTable = json.Optional("columns") is not null;
        int tableWidth = isTable ? json["tableWidth"].Integer(1, Limits.TableColumns) : 0;

        var reader = new ColumnReader(tableWidth);
        SourceColumn[] columns = isTable ? [.. json["columns"].Items.Select(reader.ReadFeature)] : [];
        JsonValue? formula = json.Optional("formula");
        int featureCount = imputation?.Means.Length
            ?? (
                formula is null ? json["featureCount"].Integer(0, Limits.Dimension) : DataSchema.CountFeatures(columns)
            );
        if (isTable && DataSchema.CountFeatures(columns) != featureCount)
            throw json.Fault(Invariant($"has columns that do not make its {featureCount} features."));

        return new DataSchema(columns, featureCount)
        {
            IndexBase = json.Optional("indexBase")?.Integer(0, 1),
            Labels = ReadTexts(json.Optional("labels")),
            StrataLabels = ReadTexts(json.Optional("strataLabels")),
            FoldLabels = ReadTexts(json.Optional("folds")),
            IsSparse = json.Optional("sparse")?.Truth ?? false,
            HasHeader = isTable && json["header"].Truth,
            TableWidth = tableWidth,
            Target = reader.ReadTarget(json.Optional("target")),
            Event = reader.ReadTarget(json.Optional("event")),
            EventCode = json.Optional("eventCode")?.Integer(1, 2),
            EventLabel = json.Optional("eventLabel")?.Text,
            Entry = reader.ReadTarget(json.Optional("entry")),
            Strata = reader.ReadTarget(json.Optional("strata")),
            Weights = reader.ReadTarget(json.Optional("weights")),
            Offset = reader.ReadOffset(json.Optional("offset")),
            Exposure = reader.ReadOffset(json.Optional("exposure")),
            DecimalMark = ReadDecimalMark(json.Optional("decimalMark")),
            Imputation = imputation,
            FormulaTerms = formula is null ? null : FormulaJson.ReadTerms(formula, columns),
        };
    }

    private static char? ReadDecimalMark(JsonValue? json) =>
        json?.Text switch
        {
            null => null,
            [('.' or ',') and char mark] => mark,
            _ => throw json.Fault("must be a point or a comma."),
        };

    private static DurationUnit? ReadUnit(JsonValue? json) =>
        json?.Choice<DurationUnit>(DurationUnits.Name, "a unit of time, such as microseconds");

    private static DateOrder[]? ReadDateOrders(JsonValue? json)
    {
        if (json is null)
            return null;

        string[] names = ReadTexts(json);
        DateOrder[] orders = Array.FindAll(DateOrders.All, order => names.Contains(order.Name()));
        return orders.Length > 0 && orders.Length == names.Length
            ? orders
            : throw json.Fault("must list dmy, mdy or ymd.");
    }

    private static Imputation? ReadImputation(JsonValue? json)
    {
        if (json is null)
            return null;

        double[] means = json["means"].Numbers();
        return new Imputation(means, json["marked"].Integers(0, means.Length - 1));
    }

    private static void WriteImputation(Utf8JsonWriter writer, Imputation? imputation)
    {
        if (imputation is null)
            return;

        writer.WriteStartObject("imputation");
        writer.WriteNumbers("means", imputation.Means);
        writer.WriteNumbers("marked", Array.ConvertAll(imputation.Marked, feature => (double)feature));
        writer.WriteEndObject();
    }

    private static void WriteFeaturesAndLabels(Utf8JsonWriter writer, DataSchema schema)
    {
        writer.WriteNumber("featureCount", schema.FeatureCount);
        if (schema.IndexBase is { } indexBase)
            writer.WriteNumber("indexBase", indexBase);
        writer.WriteTexts("labels", schema.Labels);
        writer.WriteTexts("strataLabels", schema.StrataLabels);
    }

    private static void WriteTable(Utf8JsonWriter writer, DataSchema schema)
    {
        if (schema.Columns.Count == 0)
            return;

        writer.WriteBoolean("header", schema.HasHeader);
        writer.WriteNumber("tableWidth", schema.TableWidth);
        WriteOptionalColumn(writer, "target", schema.Target);
        WriteOptionalColumn(writer, "event", schema.Event);
        if (schema.EventCode is { } eventCode)
            writer.WriteNumber("eventCode", eventCode);
        if (schema.EventLabel is { } eventLabel)
            writer.WriteString("eventLabel", eventLabel);
        WriteOptionalColumn(writer, "entry", schema.Entry);
        WriteOptionalColumn(writer, "strata", schema.Strata);
        WriteOptionalColumn(writer, "weights", schema.Weights);
        WriteOptionalColumn(writer, "offset", schema.Offset);
        WriteOptionalColumn(writer, "exposure", schema.Exposure);
        if (schema.DecimalMark is { } mark)
            writer.WriteString("decimalMark", [mark]);

        writer.WriteStartArray("columns");
        foreach (SourceColumn column in schema.Columns)
            WriteColumn(writer, column);
        writer.WriteEndArray();
        if (schema.FormulaTerms is { } formula)
            FormulaJson.Write(writer, formula, schema.FormulaFeatures?.Bases);
    }

    private static void WriteOptionalColumn(Utf8JsonWriter writer, string key, SourceColumn? column)
    {
        if (column is null)
            return;
        writer.WritePropertyName(key);
        WriteColumn(writer, column);
    }

    private static void WriteColumn(Utf8JsonWriter writer, SourceColumn column)
    {
        writer.WriteStartObject();
        writer.WriteString("name", column.Name);
        writer.WriteNumber("position", column.Position);
        writer.WriteTexts("categories", column.Categories);
        writer.WriteTexts("spellings", column.Spellings);
        if (column.Unit is { } unit)
            writer.WriteString("unit", unit.Name());
        writer.WriteTexts("dateOrders", Array.ConvertAll(column.DateOrders ?? [], DateOrders.Name));
        writer.WriteEndObject();
    }

    private static string[] ReadTexts(JsonValue? list)
    {
        if (list is null)
            return [];

        string[] texts = [.. list.Items.Select(item => item.Text)];
        if (texts.Distinct().Count() != texts.Length)
            throw list.Fault("holds a text twice.");
        return texts;
    }

    /// <summary>Reads the columns of one table, each of which must have a position of its own.</summary>
    private sealed class ColumnReader(int tableWidth)
    {
        /// <summary>The position of a target that was taken from the row names, which are not counted.</summary>
        private const int NoPosition = -1;

        private readonly HashSet<int> takenPositions = [];

        public SourceColumn ReadFeature(JsonValue json) => Read(json, leastPosition: 0);

        public SourceColumn? ReadTarget(JsonValue? json) => json is null ? null : Read(json, NoPosition);

        public SourceColumn? ReadOffset(JsonValue? json)
        {
            if (json is null)
                return null;
            SourceColumn offset = Read(json, leastPosition: 0);
            return offset.IsCategorical ? throw json.Fault("has categories.") : offset;
        }

        private SourceColumn Read(JsonValue json, int leastPosition)
        {
            int position = json["position"].Integer(leastPosition, tableWidth - 1);
            if (takenPositions.Contains(position))
                throw json.Fault("has the position of another column.");

            takenPositions.Add(position);
            return new SourceColumn(json["name"].Text, position, ReadTexts(json.Optional("categories")))
            {
                Spellings = ReadTexts(json.Optional("spellings")),
                Unit = ReadUnit(json.Optional("unit")),
                DateOrders = ReadDateOrders(json.Optional("dateOrders")),
            };
        }
    }
}
