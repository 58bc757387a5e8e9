namespace L1Native.IO;

/// <summary>Finds the schema that the shards of a data set would have had as one file.</summary>
internal static class SchemaMerger
{
    public static DataSchema Merge(List<(string File, DataSchema Schema)> shards)
    {
        (string firstFile, DataSchema first) = shards[0];
        foreach ((string file, DataSchema schema) in shards)
        {
            if (Difference(schema, first) is { } difference)
                throw new DataFileException(file, $"its columns disagree with those of {firstFile}: {difference}");
        }

        string[] Union(Func<DataSchema, IReadOnlyList<string>> levels) =>
            Names.Sorted(shards.SelectMany(shard => levels(shard.Schema)).Distinct());

        SourceColumn[] columns =
        [
            .. first.Columns.Select(
                (column, k) =>
                    column.IsCategorical
                        ? new SourceColumn(column.Name, column.Position, Union(schema => schema.Columns[k].Categories))
                        : column
            ),
        ];
        int? indexBase = shards.Min(shard => shard.Schema.IndexBase);
        int count =
            columns.Length > 0
                ? DataSchema.CountFeatures(columns)
                : shards.Max(shard => shard.Schema.FeatureCount + (shard.Schema.IndexBase ?? 0)) - (indexBase ?? 0);
        return new DataSchema(columns, count)
        {
            Labels = Union(schema => schema.Labels),
            FoldLabels = Union(schema => schema.FoldLabels),
            IndexBase = indexBase,
            IsSparse = columns.Length > 0 ? TableData.IsMostlyZeros(columns) : first.IsSparse,
            Target = first.Target,
            Offset = first.Offset,
            TableWidth = first.TableWidth,
            HasHeader = first.HasHeader,
        };
    }

    private static string? Difference(DataSchema own, DataSchema other)
    {
        if (Kind(own) != Kind(other))
            return $"it is {Kind(own)}, and the other is {Kind(other)}.";
        if (own.IndexBase is not null)
            return null;
        (int width, int otherWidth) =
            own.Columns.Count > 0 ? (own.Columns.Count, other.Columns.Count) : (own.FeatureCount, other.FeatureCount);
        if (width != otherWidth)
            return $"it has {Wording.Count(width, "feature column")}, and the other has {otherWidth}.";
        foreach ((SourceColumn a, SourceColumn b) in own.Columns.Zip(other.Columns))
        {
            if (!SameName(a.Name, b.Name))
                return $"it has {Wording.Quote(a.Name)} where the other has {Wording.Quote(b.Name)}.";
            if (a.IsCategorical != b.IsCategorical)
            {
                return $"{Wording.Quote(a.Name)} holds numbers in one and text in the other. If they are categories, use {Wording.Option("--categorical", a.Name)}.";
            }
        }

        return SameName(own.TargetName, other.TargetName)
            ? null
            : $"its target is {Wording.Quote(own.TargetName)}, and the other's is {Wording.Quote(other.TargetName)}.";
    }

    private static bool SameName(string? a, string? b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

    private static string Kind(DataSchema schema) =>
        schema.IndexBase is not null ? "libsvm"
        : schema.Columns.Count > 0 ? "a table"
        : "a matrix";
}
