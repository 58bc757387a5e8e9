namespace L1Native.IO;

/// <summary>A file without rows, such as an empty shard, which takes its columns from the other shards.</summary>
internal sealed class EmptyData(ReadContext context) : ParsedData(context)
{
    public override DataSchema Describe(RowFilter filter) => new([], featureCount: 0);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer)
    {
        int columns = schema.PlainFeatureCount;
        if (schema.IsSparse)
            return SparseBuilder.Build(Context, new StagedEntries(), columns, new RowFilter(rows: 0), imputer);
        return DenseBuilder.Create(capacity: 0, columns, Context.Options).Finish(rows: 0, filter, imputer);
    }
}
