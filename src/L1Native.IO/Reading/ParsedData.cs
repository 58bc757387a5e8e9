namespace L1Native.IO;

/// <summary>
/// A file that has been read, before its matrix is built. The step between lets a target file drop rows,
/// and lets a saved or a merged schema decide the features.
/// </summary>
internal abstract class ParsedData(ReadContext context)
{
    public ReadContext Context => context;

    public int Rows { get; protected set; }

    public LineMap? Lines { get; protected init; }

    /// <summary>The rows with a missing feature. Unless such rows are to be dropped, the first has been refused.</summary>
    public List<int> IncompleteRows { get; } = [];

    public ValueColumn? Target { get; set; }

    public ValueColumn? Weights { get; protected init; }

    public ValueColumn? Offsets { get; protected init; }

    public ValueColumn? Folds { get; protected init; }

    /// <summary>The mapped file under the matrix, once that is built.</summary>
    public IDisposable? Mapping { get; protected set; }

    /// <summary>A sentence that names a column without values, if there is one.</summary>
    public virtual string AdviceOnEmptyColumns => "";

    /// <summary>The schema of this file's kept rows alone.</summary>
    public abstract DataSchema Describe(RowFilter filter);

    /// <summary>Builds the matrix of the kept rows, once, using up what was read.</summary>
    public abstract MatrixOperator Build(DataSchema schema, RowFilter filter);

    protected int NextRow() =>
        Rows < Limits.Dimension
            ? Rows++
            : throw context.Fault(Invariant($"there are more than {Limits.Dimension} rows."));

    protected DataSchema Unnamed(int columns, RowFilter filter, bool isSparse, int? indexBase = null) =>
        new([], columns)
        {
            Labels = Labels(filter),
            IndexBase = indexBase,
            IsSparse = isSparse,
        };

    protected IReadOnlyList<string> Labels(RowFilter filter) =>
        context.IsTraining && context.Options.TargetIsLabels && Target is not null ? Target.Levels(filter) : [];

    /// <summary>Checks a matrix without names against a schema.</summary>
    protected void RequireColumns(int columns, DataSchema schema)
    {
        if (columns != schema.FeatureCount)
            throw context.Fault($"it has {Wording.Count(columns, "column")}, but the model has {schema.FeatureCount}.");
        if (context.Saved is { Columns.Count: > 0 })
            context.Note("The columns have no names, so they are taken in the order of the model's features.");
    }
}

/// <summary>A shard without any content, which takes its columns from the other shards.</summary>
internal sealed class EmptyData(ReadContext context) : ParsedData(context)
{
    public override DataSchema Describe(RowFilter filter) => new([], 0);

    public override MatrixOperator Build(DataSchema schema, RowFilter filter) =>
        schema.IsSparse
            ? SparseOperator.FromColumns(0, schema.FeatureCount, new int[schema.FeatureCount + 1], [], [])
            : DenseBuilder.Build(0, schema.FeatureCount, StorageOrder.RowMajor, _ => { }, filter, Context.Options);
}
