namespace L1Native.IO;

/// <summary>What all parts of one read share: the file's name, the options and the notes for the user.</summary>
internal sealed class ReadContext(string name, ReadOptions options, Purpose purpose, DataSchema? saved = null)
{
    public string Name => name;

    public ReadOptions Options => options;

    public Purpose Purpose => purpose;

    /// <summary>The model's schema, when reading for prediction.</summary>
    public DataSchema? Saved => saved;

    /// <summary>For each feature of the model, whether it has any effect. Null if all are to be read.</summary>
    public bool[]? UsedFeatures { get; init; }

    /// <summary>The same for each variable of the model's formula.</summary>
    public bool[]? UsedVariables { get; init; }

    /// <summary>The formula to train with, if there is one.</summary>
    public FormulaSyntax? Formula =>
        field ??= IsTraining && options.Formula is { } text ? FormulaParser.Parse(text) : null;

    /// <summary>Whether a formula makes the features, in training or in a prediction.</summary>
    public bool HasFormula => (Formula ?? (object?)saved?.FormulaTerms) is not null;

    /// <summary>Whether a dense matrix is stored as float32.</summary>
    public bool IsSinglePrecision => options.SinglePrecision && !HasFormula;

    public List<string> Notes { get; } = [];

    /// <summary>Starts each fault's cause, where a guess about the whole file may be to blame.</summary>
    public string FaultPrefix { get; set; } = "";

    public bool IsTraining => purpose is Purpose.Training or Purpose.Shard;

    public bool IsOneColumn => purpose is Purpose.Target or Purpose.Vector;

    /// <summary>Whether a prediction reads any target and events that it finds, so that it can be scored.</summary>
    public bool ReadsOutcomes => UsedFeatures is not null;

    /// <summary>Whether the target's values are labels, rather than numbers.</summary>
    public bool TargetIsText => saved is null ? options.TargetIsText : saved.Labels.Count > 0;

    /// <summary>Whether the target must be found in this file.</summary>
    public bool HoldsTarget => IsTraining && options.TargetFile is null;

    /// <summary>
    /// What becomes of missing values. In a prediction, the model decides unless rows are to be dropped.
    /// </summary>
    public MissingValues Missing { get; } = PolicyFor(options.Missing, saved);

    /// <summary>Whether an empty row keeps its place, as it must if anything has to line up with the rows.</summary>
    public bool KeepsEmptyRows =>
        purpose is Purpose.Prediction or Purpose.Target || (IsTraining && options.HasSideFiles);

    public string AdviceOnGaps =>
        purpose switch
        {
            Purpose.Matrix or Purpose.Vector => "Fill it in.",
            Purpose.Prediction => "Fill it in, use --missing drop for no prediction in such rows, "
                + "or fit the model with --missing impute.",
            _ => "Fill it in, keep such rows with --missing impute, or leave them out with --missing drop.",
        };

    /// <summary>The greatest magnitude that the matrix can hold.</summary>
    public double Largest { get; } = LargestFor(purpose, options);

    /// <summary>Every long loop of a read calls this.</summary>
    public void ThrowIfCancelled() => options.CancellationToken.ThrowIfCancellationRequested();

    public void Note(string text) => Notes.Add(SafeText.ForTerminal($"{name}: {text}"));

    public DataFileException Fault(string cause, long? line = null, string? column = null) =>
        new(name, FaultPrefix + cause, line, column);

    /// <summary>The fault of a row, which is named by its line where there is one.</summary>
    public DataFileException FaultInRow(LineMap? lines, int row, string? column, string cause) =>
        lines is null
            ? Fault($"in {Wording.Place(lines, row)}, {cause}", column: column)
            : Fault(cause, lines[row], column);

    /// <summary>Whether a feature, numbered from 0, can affect the result.</summary>
    public bool Needs(long feature) =>
        UsedFeatures is not { } used || (feature >= 0 && feature < used.Length && used[feature]);

    /// <summary>
    /// The columns of the model's table that can affect the result. Outside a prediction there are none.
    /// </summary>
    public List<SourceColumn> NeededColumns()
    {
        if (saved is null)
            return [];

        var needed = new List<SourceColumn>();
        foreach ((SourceColumn column, int firstFeature) in saved.PlacedColumns())
        {
            if (Enumerable.Range(firstFeature, column.FeatureCount).Any(feature => Needs(feature)))
                needed.Add(column);
        }

        return [.. needed, .. saved.OffsetColumns];
    }

    /// <summary>The names of the model's columns in a prediction, and else those in the options.</summary>
    public IEnumerable<string> KnownNames()
    {
        if (saved is not null)
            return saved.HasHeader ? saved.InputColumns.Select(column => column.Name) : [];

        string?[] single =
        [
            options.Target,
            options.Events,
            options.Entries,
            options.Strata,
            options.Weights,
            options.Offset,
            options.Exposure,
            options.Folds,
        ];
        return single.Concat(options.Ignore).Concat(options.Categorical).Concat(Formula?.Names ?? []).OfType<string>();
    }

    /// <summary>
    /// Whether a matrix may store a value: a usable one, or a gap that will be dealt with or never matters.
    /// </summary>
    public bool Accepts(double value, long feature) =>
        Math.Abs(value) <= Largest || (double.IsNaN(value) && (Missing != MissingValues.Refuse || !Needs(feature)));

    /// <summary>Whether a gap in a matrix's feature removes its row.</summary>
    public bool DropsGapIn(long feature) => Missing == MissingValues.Drop && Needs(feature);

    /// <summary>Why a value cannot be used, for one that is NaN or beyond <see cref="Largest"/>.</summary>
    public string WhyUnusable(double value)
    {
        if (double.IsInfinity(value))
            return "the value is infinite, or too large for a float64.";
        if (!double.IsNaN(value))
            return $"{Wording.Number(value)} is too large for a float32. Leave out --float32.";

        return $"the value is missing. {AdviceOnGaps}";
    }

    /// <summary>The fault of an unusable value in a format without lines. Its place counts from 0.</summary>
    public DataFileException BadEntry(double value, long row, long column) =>
        Fault(Invariant($"in row {row + 1}, column {column + 1}, {WhyUnusable(value)}"));

    /// <summary>Refuses the options that name columns, in a format that has no names.</summary>
    public void RequireNoColumnOptions()
    {
        string? option = IsTraining ? FirstColumnOption() : null;
        if (option is not null)
            throw Fault($"{option} names a column, which only a table has.{AdviceOnSideFile(option)}");
        if (saved?.FormulaTerms is not null)
            throw Fault("the model's formula needs the columns that it names, so the data must be a table.");
        if (saved?.OffsetColumns.FirstOrDefault() is { } offset)
            throw Fault(
                $"the model takes offsets from the column {Wording.Quote(offset.Name)}, so the data must be a table."
            );
    }

    public void RequirePlausibleShape(long rows, long columns, long entries, long? line = null)
    {
        if (Limits.IsPlausible(rows, entries) && Limits.IsPlausible(columns, entries))
            return;

        string size = Invariant($"a size of {rows} x {columns}");
        if (Math.Max(rows, columns) > Limits.Dimension)
            throw Fault(Invariant($"{size} is beyond the limit of {Limits.Dimension} rows or columns."), line);
        throw Fault(Invariant($"{size} is too large to be meant for {entries} entries."), line);
    }

    private static MissingValues PolicyFor(MissingValues asked, DataSchema? saved)
    {
        if (saved is null || asked == MissingValues.Drop)
            return asked;
        return saved.Imputation is null ? MissingValues.Refuse : MissingValues.Impute;
    }

    private static string AdviceOnSideFile(string option) =>
        option switch
        {
            "--target" or "--event" or "--entry" or "--strata" or "--weights" or "--offset" => $" Use {option}-file.",
            "--exposure" => " Give the logarithms with --offset-file.",
            "--fold-column" => " Use --fold-file.",
            _ => "",
        };

    private static double LargestFor(Purpose purpose, ReadOptions options)
    {
        if (purpose == Purpose.Vector)
            return double.PositiveInfinity;
        return options.SinglePrecision ? float.MaxValue : double.MaxValue;
    }

    private string? FirstColumnOption() =>
        options switch
        {
            { Formula: not null } => "--formula",
            { Target: not null } => "--target",
            { Events: not null } => "--event",
            { Entries: not null } => "--entry",
            { Strata: not null } => "--strata",
            { Weights: not null } => "--weights",
            { Offset: not null } => "--offset",
            { Exposure: not null } => "--exposure",
            { Folds: not null } => "--fold-column",
            { Ignore.Count: > 0 } => "--ignore",
            { Categorical.Count: > 0 } => "--categorical",
            _ => null,
        };
}
