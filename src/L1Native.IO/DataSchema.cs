using System.Collections;

namespace L1Native.IO;

/// <summary>How a file's columns became features, so that later files are read in the same way.</summary>
public sealed class DataSchema
{
    private IReadOnlyList<string>? featureNames;

    internal DataSchema(IReadOnlyList<SourceColumn> columns, int featureCount) =>
        (Columns, FeatureCount) = (columns, featureCount);

    /// <summary>The number of features, after categories are coded.</summary>
    public int FeatureCount { get; }

    /// <summary>A name for each feature: <c>age</c>, <c>colour=red</c>, or <c>x7</c> where the file has no names.</summary>
    public IReadOnlyList<string> FeatureNames =>
        featureNames ??=
            Columns.Count == 0
                ? new NumberedNames(FeatureCount, IndexBase ?? 1)
                :
                [
                    .. Columns.SelectMany(column =>
                        column.IsCategorical
                            ? column.Categories.Select(category => $"{column.Name}={category}")
                            : [column.Name]
                    ),
                ];

    /// <summary>The table's columns that are features, in order. Empty for formats without named columns.</summary>
    public IReadOnlyList<SourceColumn> Columns { get; }

    /// <summary>The target column's name, or null where the target was not a column of a table.</summary>
    public string? TargetName => Target?.Name;

    /// <summary>The offset column's name, or null. Data for prediction needs this column too.</summary>
    public string? OffsetName => Offset?.Name;

    /// <summary>The labels coded as 0 and 1, or empty where the target is a number.</summary>
    public IReadOnlyList<string> Labels { get; internal init; } = [];

    /// <summary>The first feature's index in a libsvm file, or null for other formats.</summary>
    public int? IndexBase { get; internal init; }

    internal SourceColumn? Target { get; init; }

    internal SourceColumn? Offset { get; init; }

    /// <summary>The number of columns in the training table, without row names.</summary>
    internal int TableWidth { get; init; }

    internal bool HasHeader { get; init; }

    /// <summary>Shards must number their folds alike.</summary>
    internal IReadOnlyList<string> FoldLabels { get; init; } = [];

    /// <summary>Whether the features are stored sparsely. Shards agree on it, an empty one included.</summary>
    internal bool IsSparse { get; init; }

    /// <summary>The number of features that columns give, capped just above the limit.</summary>
    internal static int CountFeatures(IReadOnlyList<SourceColumn> columns)
    {
        long count = 0;
        foreach (SourceColumn column in columns)
            count += Math.Max(1, column.Categories.Count);
        return (int)Math.Min(count, Limits.Dimension + 1L);
    }

    /// <summary>Makes names on demand, because sparse data can have millions of columns.</summary>
    private sealed class NumberedNames(int count, int first) : IReadOnlyList<string>
    {
        public int Count => count;

        public string this[int index] =>
            (uint)index < count ? Invariant($"x{index + first}") : throw new ArgumentOutOfRangeException(nameof(index));

        public IEnumerator<string> GetEnumerator() =>
            Enumerable.Range(0, count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
