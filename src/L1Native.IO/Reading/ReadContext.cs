namespace L1Native.IO;

/// <summary>What a file is read for, which decides the use of its columns.</summary>
internal enum Purpose
{
    Training,

    /// <summary>Training on a part of the rows: there may be none, or only one label.</summary>
    Shard,
    Prediction,

    /// <summary>A problem's matrix: every column holds numbers, and none is a target.</summary>
    Matrix,

    /// <summary>One value for each row of another file.</summary>
    Target,

    /// <summary>A list of numbers, infinity among them.</summary>
    Vector,
}

/// <summary>What all parts of one read share: the file's name, the options and the notes for the user.</summary>
internal sealed class ReadContext(string name, ReadOptions options, Purpose purpose, DataSchema? saved = null)
{
    public string Name => name;

    public ReadOptions Options => options;

    public Purpose Purpose => purpose;

    /// <summary>The model's schema, when reading for prediction.</summary>
    public DataSchema? Saved => saved;

    public List<string> Notes { get; } = [];

    public bool IsTraining => purpose is Purpose.Training or Purpose.Shard;

    public bool IsOneColumn => purpose is Purpose.Target or Purpose.Vector;

    public bool HoldsTarget => IsTraining && options.TargetFile is null;

    public bool DropsMissing => options.Missing == MissingValues.Drop;

    /// <summary>The greatest magnitude that the matrix can hold.</summary>
    public double Largest { get; } =
        purpose == Purpose.Vector ? double.PositiveInfinity
        : options.SinglePrecision ? float.MaxValue
        : double.MaxValue;

    public void Note(string text) => Notes.Add(SafeText.ForTerminal($"{name}: {text}"));

    public DataFileException Fault(string cause, long? line = null, string? column = null) =>
        new(name, cause, line, column);

    /// <summary>Why a value cannot be used, for one that is NaN or beyond <see cref="Largest"/>.</summary>
    public string WhyUnusable(double value) =>
        double.IsNaN(value)
            ? "the value is missing." + (purpose is Purpose.Matrix or Purpose.Vector ? "" : " " + Wording.OfferDrop)
        : double.IsInfinity(value) ? "the value is infinite, or too large for a float64."
        : $"{Wording.Number(value)} is too large for a float32. Leave out --float32.";

    /// <summary>Whether a value may be stored: a usable one, or a missing one whose row will be dropped.</summary>
    public bool Accepts(double value) => Math.Abs(value) <= Largest || (DropsMissing && double.IsNaN(value));

    public DataFileException BadEntry(double value, long row, long column) =>
        Fault(Invariant($"in row {row + 1}, column {column + 1}, {WhyUnusable(value)}"));

    /// <summary>Refuses the options that name columns, in a format that has no names.</summary>
    public void RequireNoColumnOptions()
    {
        string? option =
            !IsTraining ? null
            : options.Target is not null ? "--target"
            : options.Weights is not null ? "--weights"
            : options.Offset is not null ? "--offset"
            : options.Folds is not null ? "--fold-column"
            : options.Ignore.Count > 0 ? "--ignore"
            : options.Categorical.Count > 0 ? "--categorical"
            : null;
        if (option is not null)
            throw Fault($"{option} names a column, which only a table or a Parquet file has.");
        if (saved?.OffsetName is { } offset)
            throw Fault($"the model needs the offset column {Wording.Quote(offset)}, so the data must be a table.");
    }

    public void RequirePlausibleShape(long rows, long columns, long entries, long? line = null)
    {
        if (Limits.IsPlausible(rows, entries) && Limits.IsPlausible(columns, entries))
            return;
        throw Fault(
            Math.Max(rows, columns) > Limits.Dimension
                ? Invariant($"a size of {rows} x {columns} is beyond the limit of {Limits.Dimension} rows or columns.")
                : Invariant($"a size of {rows} x {columns} is too large to be meant for {entries} entries."),
            line
        );
    }
}
