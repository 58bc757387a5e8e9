using System.Collections;

namespace L1Native.IO;

/// <summary>How a file's columns became features, so that later files are read in the same way.</summary>
public sealed class DataSchema
{
    private IReadOnlyList<string>? featureNames;

    internal DataSchema(IReadOnlyList<SourceColumn> columns, int featureCount)
    {
        Columns = columns;
        PlainFeatureCount = featureCount;
    }

    /// <summary>The number of features, after categories are coded and missing numbers are marked.</summary>
    public int FeatureCount => FirstMarker + (Imputation?.Marked.Length ?? 0);

    /// <summary>
    /// A name for each feature: <c>age</c>, <c>colour=red</c>, or <c>x7</c> where the file has no names. The markers of
    /// missing numbers come last, as in <c>age=(missing)</c>.
    /// </summary>
    public IReadOnlyList<string> FeatureNames => featureNames ??= new NameList(this);

    /// <summary>
    /// The features in their natural groups, in order: a formula's terms or else the table's columns, and then each
    /// marker of missing numbers. Empty for formats without named columns.
    /// </summary>
    public IReadOnlyList<FeatureTerm> Terms => field ??= TermList.Of(this);

    /// <summary>The formula that makes the features, or null.</summary>
    public string? Formula => FormulaTerms?.Text;

    /// <summary>
    /// <c>log</c>, <c>log1p</c> or <c>sqrt</c> if the formula wraps the target in it, or null. A
    /// <see cref="RegressionModel"/> predicts that function, and a <see cref="Predictor"/> the target itself.
    /// </summary>
    public string? TargetFunction => FormulaTerms?.TargetFunction?.Name();

    /// <summary>
    /// The table's columns that features are made of, in order. Empty for formats without named columns.
    /// </summary>
    public IReadOnlyList<SourceColumn> Columns { get; }

    /// <summary>The target column's name, or null where the target was not a column of a table.</summary>
    public string? TargetName => Target?.Name;

    /// <summary>The offset column's name, or null. Data for prediction needs this column too.</summary>
    public string? OffsetName => Offset?.Name;

    /// <summary>The labels coded as 0, 1 and so on, or empty where the target is a number.</summary>
    public IReadOnlyList<string> Labels { get; internal set; } = [];

    /// <summary>The strata of a Cox model, coded as 0, 1 and so on. Empty if there are none.</summary>
    public IReadOnlyList<string> StrataLabels { get; internal init; } = [];

    /// <summary>The first feature's index in a libsvm file, or null for other formats.</summary>
    public int? IndexBase { get; internal init; }

    internal SourceColumn? Target { get; init; }

    internal SourceColumn? Event { get; init; }

    /// <summary>The number that stood for an event in training. Null if words did, or the model does not say.</summary>
    internal int? EventCode { get; set; }

    /// <summary>The label that stood for an event, if the user named one.</summary>
    internal string? EventLabel { get; set; }

    internal SourceColumn? Entry { get; init; }

    internal SourceColumn? Strata { get; init; }

    /// <summary>The column of weights. A prediction reads it only for its scores.</summary>
    internal SourceColumn? Weights { get; init; }

    internal SourceColumn? Offset { get; init; }

    internal SourceColumn? Exposure { get; init; }

    /// <summary>The columns that a prediction may read: those of the features, and then those of the offsets.</summary>
    internal IEnumerable<SourceColumn> InputColumns => Columns.Concat(OffsetColumns);

    internal IEnumerable<SourceColumn> AllColumns =>
        InputColumns.Concat(new[] { Target, Event, Entry, Strata, Weights }.OfType<SourceColumn>());

    internal IEnumerable<SourceColumn> OffsetColumns => new[] { Offset, Exposure }.OfType<SourceColumn>();

    /// <summary>
    /// The number of features that the file's columns give as they are, without a formula or markers.
    /// </summary>
    internal int PlainFeatureCount { get; }

    internal FormulaTerms? FormulaTerms { get; init; }

    /// <summary>Null until the formula has learnt from the training rows.</summary>
    internal FormulaFeatures? FormulaFeatures { get; set; }

    internal int FirstMarker => FormulaFeatures?.FeatureCount ?? PlainFeatureCount;

    /// <summary>Null unless missing values are imputed.</summary>
    internal Imputation? Imputation { get; set; }

    /// <summary>The training table's decimal mark, where later files could be read in another way.</summary>
    internal char? DecimalMark { get; init; }

    /// <summary>The number of columns in the training table, without row names.</summary>
    internal int TableWidth { get; init; }

    internal bool HasHeader { get; init; }

    /// <summary>Shards must number their folds alike.</summary>
    internal IReadOnlyList<string> FoldLabels { get; init; } = [];

    /// <summary>Whether the features are stored sparsely. Shards agree on it, an empty one included.</summary>
    internal bool IsSparse { get; init; }

    private string[] PlainNames => field ??= [.. Columns.SelectMany(column => column.FeatureNames)];

    private int[] FirstFeatures => field ??= [.. PlacedColumns().Select(placed => placed.FirstFeature)];

    /// <summary>
    /// Finds one of the <see cref="Terms"/> by its name, or as a formula could write it, with its factors in any order.
    /// </summary>
    /// <returns>Null if there is no such term.</returns>
    public FeatureTerm? FindTerm(string name)
    {
        ArgumentNullException.ThrowIfNull(name);
        return TermList.Find(this, name);
    }

    /// <summary>The number of features that columns give, capped just above the limit.</summary>
    internal static int CountFeatures(IReadOnlyList<SourceColumn> columns)
    {
        long count = 0;
        foreach (SourceColumn column in columns)
            count += column.FeatureCount;
        return (int)Math.Min(count, Limits.Dimension + 1L);
    }

    /// <summary>Each column with the number of its first feature.</summary>
    internal IEnumerable<(SourceColumn Column, int FirstFeature)> PlacedColumns()
    {
        int firstFeature = 0;
        foreach (SourceColumn column in Columns)
        {
            yield return (column, firstFeature);
            firstFeature += column.FeatureCount;
        }
    }

    /// <summary>The number of a column's first feature. In a matrix, each feature is a column.</summary>
    internal int FirstFeatureOf(int column) => Columns.Count > 0 ? FirstFeatures[column] : column;

    /// <summary>The column that gives a feature as it is.</summary>
    internal int ColumnOf(int plainFeature)
    {
        int found = Columns.Count > 0 ? Array.BinarySearch(FirstFeatures, plainFeature) : plainFeature;
        return found >= 0 ? found : ~found - 1;
    }

    /// <summary>The column whose gaps a feature marks.</summary>
    internal int ColumnMarkedBy(int marker) => ColumnOf(Imputation!.Marked[marker - FirstMarker]);

    /// <summary>The value that a variable takes in a gap.</summary>
    internal double FillOf(Variable variable) =>
        variable.FillFor(Imputation?.Means[FirstFeatureOf(variable.Column)] ?? 0);

    /// <summary>The name of a feature that a column gives as it is.</summary>
    internal string PlainNameOf(int feature) =>
        PlainNames.Length > 0 ? PlainNames[feature] : Invariant($"x{feature + (IndexBase ?? 1)}");

    /// <summary>Makes names on demand, because sparse data and products can have millions of columns.</summary>
    private sealed class NameList(DataSchema schema) : IReadOnlyList<string>
    {
        public int Count => schema.FeatureCount;

        public string this[int index]
        {
            get
            {
                ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)index, (uint)Count, nameof(index));
                int marker = index - schema.FirstMarker;
                if (marker >= 0)
                    return $"{schema.PlainNameOf(schema.Imputation!.Marked[marker])}={Imputation.MissingCategory}";
                return schema.FormulaFeatures?.NameOfFeature(index) ?? schema.PlainNameOf(index);
            }
        }

        public IEnumerator<string> GetEnumerator() =>
            Enumerable.Range(0, Count).Select(index => this[index]).GetEnumerator();

        IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
    }
}
