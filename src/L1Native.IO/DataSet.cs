namespace L1Native.IO;

/// <summary>The content of a data file, ready to fit or to predict from.</summary>
/// <remarks>
/// Disposing releases a mapped npy file. Any call that is using <see cref="Features"/>, then or later, throws an
/// <see cref="ObjectDisposedException"/>. A mapping that is never disposed is released when it is collected. Other
/// formats need no disposal.
/// </remarks>
public sealed class DataSet : IDisposable
{
    private readonly LineMap? lines;
    private readonly int[]? keptRows;
    private readonly IDisposable? mapping;

    internal DataSet(MatrixOperator features, DataSchema schema, LineMap? lines, int[]? keptRows, IDisposable? mapping)
    {
        Features = features;
        Schema = schema;
        this.lines = lines;
        this.keptRows = keptRows;
        this.mapping = mapping;
    }

    /// <summary>
    /// A row for each observation and a column for each feature. It is column-major, unless a mapped file is not.
    /// </summary>
    public MatrixOperator Features { get; }

    /// <summary>The features' names, and all else needed to read later files in the same way.</summary>
    public DataSchema Schema { get; }

    /// <summary>
    /// The target, with each label coded as its place in the schema's list. In data for prediction it is empty, unless
    /// <see cref="SavedModel.ReadRows(string, ReadOptions?)"/> found it there. It is then NaN wherever it cannot be
    /// read. In data to fit, it has been through the schema's <see cref="DataSchema.TargetFunction"/>.
    /// </summary>
    public ReadOnlyMemory<double> Target { get; internal init; }

    /// <summary>
    /// In data for prediction, the rows of <see cref="Features"/> whose label the model has never seen. Their
    /// <see cref="Target"/> is NaN, and an error rate should count them as wrong.
    /// </summary>
    public IReadOnlyList<int> UnseenClassRows { get; internal init; } = [];

    /// <summary>1 for each event and 0 for each censored time, or null.</summary>
    public ReadOnlyMemory<double>? Events { get; internal init; }

    /// <summary>The time after which each row is at risk, or null. In data for prediction, it may be NaN.</summary>
    public ReadOnlyMemory<double>? Entries { get; internal init; }

    /// <summary>
    /// Each row's place among the schema's <see cref="DataSchema.StrataLabels"/>, or null. In data for prediction, a
    /// stratum that the model has never seen gets a later place, and a missing one gets -1.
    /// </summary>
    public ReadOnlyMemory<int>? Strata { get; internal init; }

    /// <summary>The row weights, or null. In data for prediction, one that cannot be read is NaN.</summary>
    public ReadOnlyMemory<double>? Weights { get; internal init; }

    /// <summary>The offsets to add to the linear predictor, or null.</summary>
    public ReadOnlyMemory<double>? Offsets { get; internal init; }

    /// <summary>Each row's fold, numbered from 0 without gaps, or null.</summary>
    public ReadOnlyMemory<int>? Folds { get; internal init; }

    /// <summary>
    /// How many rows were left out: for missing values, for having no exposure in data to fit, or as totals in data for
    /// prediction.
    /// </summary>
    public int DroppedRows { get; internal init; }

    /// <summary>
    /// What the user should know about the reading: guesses, dropped rows, unknown categories. Safe to print on a
    /// terminal.
    /// </summary>
    public IReadOnlyList<string> Notes { get; internal init; } = [];

    /// <summary>
    /// Calls <see cref="Lasso.Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/> with this data's features,
    /// target, names, weights, offsets, events, entry times, strata and folds.
    /// </summary>
    /// <exception cref="ArgumentException">An option is invalid, or gives what the data has already.</exception>
    public FitResult Fit(FitOptions? options = null) => Lasso.Fit(Features, Target.Span, Bind(options ?? new()));

    /// <summary>Calls <see cref="Lasso.Path(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/> likewise.</summary>
    /// <inheritdoc cref="Fit"/>
    public PathResult Path(FitOptions? options = null) => Lasso.Path(Features, Target.Span, Bind(options ?? new()));

    /// <summary>A row's place, from 0, among the file's rows of data, the dropped ones included.</summary>
    public int SourceRow(int row)
    {
        ArgumentOutOfRangeException.ThrowIfGreaterThanOrEqual((uint)row, (uint)Features.Rows, nameof(row));
        return keptRows?[row] ?? row;
    }

    /// <summary>The line, from 1, on which a row starts; null in formats whose rows are not lines.</summary>
    public long? SourceLine(int row) => lines?[SourceRow(row)];

    /// <summary>The numbers of rows and features, and the target's name.</summary>
    public override string ToString() =>
        $"{Wording.Count(Features.Rows, "row")} of {Wording.Count(Features.Columns, "feature")}"
        + (Schema.TargetName is { } target ? $", with the target {Wording.Quote(target)}" : "");

    /// <inheritdoc/>
    public void Dispose() => mapping?.Dispose();

    private FitOptions Bind(FitOptions options) =>
        options with
        {
            FeatureNames = options.FeatureNames ?? Schema.FeatureNames,
            NameOfRow = options.NameOfRow ?? (row => Wording.Place(lines, SourceRow(row))),
            Weights = OneOf(Weights, options.Weights, "weights"),
            Offsets = OneOf(Offsets, options.Offsets, "offsets"),
            Events = OneOf(Events, options.Events, "events"),
            Entries = OneOf(Entries, options.Entries, "entry times"),
            Strata = OneOf(Strata, options.Strata, "strata"),
            FoldIndices = OneOf(Folds, options.FoldIndices, "folds"),
        };

    private static ReadOnlyMemory<T> OneOf<T>(ReadOnlyMemory<T>? own, ReadOnlyMemory<T> given, string name)
    {
        if (own is not null && !given.IsEmpty)
            throw new ArgumentException($"The data has {name} of its own, so the options must not give any.");
        return own ?? given;
    }
}
