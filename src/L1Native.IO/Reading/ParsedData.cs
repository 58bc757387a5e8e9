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

    /// <summary>The missing values. A matrix lists them only if their rows are to be dropped.</summary>
    public GapList Gaps { get; } = new();

    /// <summary>
    /// The rows without any value, which are kept where other files or predictions must line up with them. Their gaps
    /// are not listed.
    /// </summary>
    public List<int> EmptyRows { get; } = [];

    /// <summary>
    /// The rows that sum up or head others. In a prediction they keep their places, and get no values.
    /// </summary>
    public List<int> TotalRows { get; } = [];

    public ValueColumn? Target { get; set; }

    public ValueColumn? Events { get; set; }

    public ValueColumn? Entries { get; set; }

    public ValueColumn? Strata { get; set; }

    public ValueColumn? Weights { get; set; }

    public ValueColumn? Offsets { get; set; }

    public ValueColumn? Exposures { get; protected init; }

    public ValueColumn? Folds { get; set; }

    /// <summary>The values that each row must have beside its features.</summary>
    public IEnumerable<ValueColumn> RowValues =>
        (
            context.ReadsOutcomes
                ? [Offsets, Exposures]
                : new[] { Target, Events, Entries, Strata, Weights, Offsets, Exposures, Folds }
        ).OfType<ValueColumn>();

    /// <summary>Sees the numbers before they are rounded to float32, if they are.</summary>
    public RoundingWatch? Rounding { get; protected set; }

    /// <summary>The mapped file under the matrix, once that is built.</summary>
    public IDisposable? Mapping { get; protected set; }

    /// <summary>Refuses the file for what could only be judged once all of it was read.</summary>
    public virtual void Review(RowFilter filter) { }

    /// <summary>A column's name in <see cref="Gaps"/>.</summary>
    public virtual string NameOf(int column) => Invariant($"x{column + 1}");

    /// <summary>A column's name in <see cref="Rounding"/>, or null if it has proved to hold no numbers.</summary>
    public virtual string? NameOfNumber(int place) => NameOf(place);

    /// <summary>What <c>--ignore</c> would take to leave the column out, or null if it cannot.</summary>
    public virtual string? NameToIgnore(int column) => null;

    public string DescribeGaps(ColumnGaps gaps) =>
        $"{Wording.Quote(NameOf(gaps.Column))} ({Wording.Count(gaps.Rows.Count, "row")})";

    /// <summary>The schema of this file's kept rows alone.</summary>
    public abstract DataSchema Describe(RowFilter filter);

    /// <summary>Builds the matrix of the kept rows, once, using up what was read.</summary>
    public abstract MatrixOperator Build(DataSchema schema, RowFilter filter, Imputer? imputer);

    /// <summary>Starts <see cref="Rounding"/> if the numbers of a dense matrix are to be stored as float32.</summary>
    protected void WatchRounding(int columns, StorageOrder order)
    {
        if (context.IsSinglePrecision)
            Rounding = new RoundingWatch(columns, order == StorageOrder.ColumnMajor ? Rows : null);
    }

    /// <summary>Counts one more row, and returns its number from 0.</summary>
    protected int NextRow()
    {
        if (Rows >= Limits.Dimension)
            throw context.Fault(Invariant($"there are more than {Limits.Dimension} rows."));
        Rows++;
        return Rows - 1;
    }

    /// <summary>The schema of a format whose columns have no names.</summary>
    protected DataSchema UnnamedSchema(int columns, RowFilter filter, bool isSparse, int? indexBase = null) =>
        new([], columns)
        {
            Labels = Labels(filter),
            StrataLabels = Strata?.Levels(filter) ?? [],
            FoldLabels = Folds?.Levels(filter) ?? [],
            IndexBase = indexBase,
            IsSparse = isSparse,
        };

    /// <summary>The labels of the kept rows, or none where the target is not labels.</summary>
    protected IReadOnlyList<string> Labels(RowFilter filter)
    {
        bool expectsLabels = context.IsTraining && context.Options.TargetIsText;
        return expectsLabels && Target is not null ? TargetLabels.Of(context, Target, filter) : [];
    }

    /// <summary>Checks a matrix without names against a schema.</summary>
    protected void RequireColumns(int columns, DataSchema schema)
    {
        int needed = schema.PlainFeatureCount;
        if (columns != needed)
            throw context.Fault(Invariant($"it has {Wording.Count(columns, "column")}, but the model has {needed}."));
        if (context.Saved is { Columns.Count: > 0 })
            context.Note("The columns have no names, so they are taken in the order of the model's features.");
    }
}
