namespace L1Native.IO;

/// <summary>The schema of one shard's rows alone, and the name of its file.</summary>
internal sealed record ShardSchema(string File, DataSchema Schema);

/// <summary>Finds the schema that the shards of a data set would have had as one file.</summary>
internal static class SchemaMerger
{
    public static DataSchema Merge(List<ShardSchema> shards)
    {
        RequireSameColumns(shards);

        DataSchema first = shards[0].Schema;
        SourceColumn[] columns = [.. first.Columns.Select((column, k) => MergeColumn(shards, column, k))];
        bool isTable = columns.Length > 0;
        int? indexBase = shards.Min(shard => shard.Schema.IndexBase);
        int featureCount = isTable ? DataSchema.CountFeatures(columns) : CountUnnamedFeatures(shards, indexBase ?? 0);
        return new DataSchema(columns, featureCount)
        {
            Labels = Union(shards, schema => schema.Labels),
            FoldLabels = Union(shards, schema => schema.FoldLabels),
            IndexBase = indexBase,
            IsSparse = isTable ? TableData.IsMostlyZeros(columns) : first.IsSparse,
            Target = first.Target,
            Weights = first.Weights,
            Offset = first.Offset,
            Exposure = first.Exposure,
            DecimalMark = shards.Max(shard => shard.Schema.DecimalMark),
            TableWidth = first.TableWidth,
            HasHeader = first.HasHeader,
            FormulaTerms = first.FormulaTerms,
        };
    }

    private static SourceColumn MergeColumn(List<ShardSchema> shards, SourceColumn column, int place)
    {
        if (column.DateOrders is not null)
            return new SourceColumn(column.Name, column.Position, []) { DateOrders = CommonOrders(shards, place) };
        if (!column.IsCategorical)
            return column;
        string[] categories = Union(shards, schema => schema.Columns[place].Categories);
        return new SourceColumn(column.Name, column.Position, categories)
        {
            Spellings = Union(shards, schema => schema.Columns[place].Spellings),
            Unit = column.Unit,
        };
    }

    private static DateOrder[] CommonOrders(List<ShardSchema> shards, int place)
    {
        DateOrder[] orders = DateOrders.All;
        foreach ((string file, DataSchema schema) in shards)
        {
            SourceColumn column = schema.Columns[place];
            orders = [.. orders.Intersect(column.DateOrders!)];
            if (orders.Length == 0)
                throw new DataFileException(
                    file,
                    "day and month are in another order than in other shards.",
                    column: column.Name
                );
        }

        return orders;
    }

    /// <summary>The features run from the lowest base to the highest index of any shard.</summary>
    private static int CountUnnamedFeatures(List<ShardSchema> shards, int lowestBase)
    {
        int endOfIndices = shards.Max(shard => (shard.Schema.IndexBase ?? 0) + shard.Schema.FeatureCount);
        return endOfIndices - lowestBase;
    }

    private static string[] Union(List<ShardSchema> shards, Func<DataSchema, IReadOnlyList<string>> levelsOf) =>
        Names.Sorted(shards.SelectMany(shard => levelsOf(shard.Schema)).Distinct());

    private static void RequireSameColumns(List<ShardSchema> shards)
    {
        ShardSchema first = shards[0];
        foreach (ShardSchema shard in shards)
        {
            string? reason = Difference(shard.Schema, first.Schema);
            if (reason is not null)
                throw new DataFileException(shard.File, $"its columns disagree with those of {first.File}: {reason}");
        }
    }

    /// <summary>Says why two shards cannot be parts of one data set, or returns null.</summary>
    private static string? Difference(DataSchema own, DataSchema other)
    {
        if (KindOf(own) != KindOf(other))
            return $"it is {KindOf(own)}, and the other is {KindOf(other)}.";

        // A libsvm shard is only as wide as the highest index that it happens to hold.
        if (own.IndexBase is not null)
            return null;
        if (WidthOf(own) != WidthOf(other))
            return $"it has {Wording.Count(WidthOf(own), "feature column")}, and the other has {WidthOf(other)}.";

        for (int k = 0; k < own.Columns.Count; k++)
        {
            string? difference = Difference(own.Columns[k], other.Columns[k]);
            if (difference is not null)
                return difference;
        }

        if (!IsSameName(own.TargetName, other.TargetName))
            return $"its target is {Wording.Quote(own.TargetName)}, "
                + $"and the other's is {Wording.Quote(other.TargetName)}.";

        (SourceColumn Own, SourceColumn Other)[] pairs = [.. own.AllColumns.Zip(other.AllColumns)];
        int unlike = Array.FindIndex(pairs, pair => pair.Own.Unit != pair.Other.Unit);
        return unlike < 0 ? null : $"{Wording.Quote(pairs[unlike].Own.Name)} counts another unit of time.";
    }

    private static string? Difference(SourceColumn own, SourceColumn other)
    {
        if (!IsSameName(own.Name, other.Name))
            return $"it has {Wording.Quote(own.Name)} where the other has {Wording.Quote(other.Name)}.";
        if (own.IsCategorical == other.IsCategorical)
            return null;
        return $"{Wording.Quote(own.Name)} holds numbers in one and text in the other. "
            + $"If they are categories, use {Wording.Option("--categorical", own.Name)}.";
    }

    private static bool IsSameName(string? a, string? b) => string.Equals(a, b, StringComparison.OrdinalIgnoreCase);

    private static int WidthOf(DataSchema schema) =>
        schema.Columns.Count > 0 ? schema.Columns.Count : schema.FeatureCount;

    private static string KindOf(DataSchema schema) =>
        schema switch
        {
            { IndexBase: not null } => "libsvm",
            { Columns.Count: > 0 } => "a table",
            _ => "a matrix",
        };
}
