namespace L1Native.IO;

/// <summary>How to read a data file. Whatever is left unset is worked out from the file.</summary>
/// <remarks>
/// A column is chosen by its name, regardless of case and surrounding spaces, or else by its number from 1.
/// Messages refer to each option by its command-line name, which is given here in brackets.
/// </remarks>
public sealed record ReadOptions
{
    /// <summary>Text is parsed in pieces that stay in a core's cache.</summary>
    private const int DefaultChunkLength = 1 << 18;

    private const string AllowedDelimiters = ",;\t| :~^!&/\\@*=";

    /// <summary>The file's format (<c>--format</c>).</summary>
    public DataFormat Format { get; init; }

    /// <summary>
    /// A workbook's sheet, by name or by number from 1 (<c>--sheet</c>). By default, the first with a table.
    /// </summary>
    public string? Sheet { get; init; }

    /// <summary>
    /// The character between a table's fields (<c>--delimiter</c>). A space stands for any run of spaces and tabs.
    /// </summary>
    public char? Delimiter { get; init; }

    /// <summary>
    /// The decimal mark, a point or a comma (<c>--decimal</c>). The other may then separate thousands.
    /// </summary>
    public char? DecimalMark { get; init; }

    /// <summary>
    /// The name or code page of the text's encoding, such as <c>windows-1251</c> (<c>--encoding</c>). A byte-order mark
    /// overrides it.
    /// </summary>
    public string? Encoding { get; init; }

    /// <summary>Whether a table has a row of column names (<c>--header</c>, <c>--no-header</c>).</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The column to predict (<c>--target</c>). By default, the last that has no other use.</summary>
    public string? Target { get; init; }

    /// <summary>
    /// Builds the features from a table's columns, in R's notation (<c>--formula</c>), as in
    /// <c>log(price) ~ spline(age) + area * district + month(sold)</c>. Other columns are not read.
    /// </summary>
    public string? Formula { get; init; }

    /// <summary>How to read a date such as 03/04/25 in a formula's columns (<c>--date-order</c>).</summary>
    public DateOrder DateOrder { get; init; }

    /// <summary>A file with the target, one value a line or a 1-D npy array (<c>--target-file</c>).</summary>
    public string? TargetFile { get; init; }

    /// <summary>
    /// Whether the target is for the logistic loss. Of two labels, the lesser is coded 0 and the greater 1. More than
    /// two numbers, all from 0 to 1, are proportions, and stay as they are.
    /// </summary>
    public bool TargetIsLabels { get; init; }

    /// <summary>
    /// Whether the target is for the multinomial loss. Its labels are sorted, and coded 0, 1, 2 and so on.
    /// </summary>
    public bool TargetIsClasses { get; init; }

    /// <summary>The label to code as 1, in place of the greater (<c>--positive</c>).</summary>
    public string? PositiveLabel { get; init; }

    /// <summary>
    /// For Cox's loss, the column that tells events from censored times (<c>--event</c>). It holds 1 and 0, true and
    /// false, yes and no, or 2 and 1 as R allows.
    /// </summary>
    public string? Events { get; init; }

    /// <summary>A file with the events, in the form of a target file (<c>--event-file</c>).</summary>
    public string? EventFile { get; init; }

    /// <summary>The label that marks an event (<c>--event-label</c>). Every other then marks a censored time.</summary>
    public string? EventLabel { get; init; }

    /// <summary>For Cox's loss, the column of the times after which the rows are at risk (<c>--entry</c>).</summary>
    public string? Entries { get; init; }

    /// <summary>A file with the entry times (<c>--entry-file</c>).</summary>
    public string? EntryFile { get; init; }

    /// <summary>For Cox's loss, the column that names each row's stratum (<c>--strata</c>).</summary>
    public string? Strata { get; init; }

    /// <summary>A file with the strata, for a fit or a prediction (<c>--strata-file</c>).</summary>
    public string? StrataFile { get; init; }

    /// <summary>The column of row weights (<c>--weights</c>).</summary>
    public string? Weights { get; init; }

    /// <summary>A file with the row weights, in the form of a target file (<c>--weights-file</c>).</summary>
    public string? WeightsFile { get; init; }

    /// <summary>The column added to the linear predictor (<c>--offset</c>).</summary>
    public string? Offset { get; init; }

    /// <summary>A file with the offsets, for a fit or a prediction (<c>--offset-file</c>).</summary>
    public string? OffsetFile { get; init; }

    /// <summary>
    /// The column whose logarithm is added to the linear predictor (<c>--exposure</c>). A fit leaves out the rows in
    /// which both it and the target are 0.
    /// </summary>
    public string? Exposure { get; init; }

    /// <summary>
    /// The column that assigns rows to cross-validation folds, by number or by name (<c>--fold-column</c>).
    /// </summary>
    public string? Folds { get; init; }

    /// <summary>A file with each row's fold (<c>--fold-file</c>).</summary>
    public string? FoldFile { get; init; }

    /// <summary>Columns to leave out (<c>--ignore</c>).</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns to code as categories, whatever they look like (<c>--categorical</c>).</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>What to do with missing values (<c>--missing</c>).</summary>
    public MissingValues Missing { get; init; }

    /// <summary>
    /// The first index of a libsvm file, 0 or 1 (<c>--index-base</c>). By default 1, unless index 0 occurs.
    /// </summary>
    public int? IndexBase { get; init; }

    /// <summary>
    /// Whether to store a dense matrix as float32 (<c>--float32</c>). A mapped npy file keeps its own type, and a
    /// formula's features are always doubles.
    /// </summary>
    public bool SinglePrecision { get; init; }

    /// <summary>
    /// The most threads to use, or 0 for one a processor (<c>--threads</c>). The result does not depend on it.
    /// </summary>
    public int Threads { get; init; }

    /// <summary>
    /// Whether to load an npy file that would otherwise be mapped (<c>--copy</c>). Set it if another program may change
    /// the file during a fit: truncating a mapped file ends the process.
    /// </summary>
    public bool CopyToMemory { get; init; }

    /// <summary>Ends the read with an <see cref="OperationCanceledException"/>.</summary>
    public CancellationToken CancellationToken { get; init; }

    /// <summary>Lets tests reach the code for several blocks with small files.</summary>
    internal int BlockEntries { get; init; } = Limits.BlockEntries;

    /// <summary>Lets tests reach the code for several chunks with small files.</summary>
    internal int ChunkLength { get; init; } = DefaultChunkLength;

    internal bool HasSideFiles =>
        (TargetFile ?? WeightsFile ?? OffsetFile ?? FoldFile ?? EventFile ?? EntryFile ?? StrataFile) is not null;

    internal bool TargetIsText => TargetIsLabels || TargetIsClasses;

    internal bool HasWeights => (Weights ?? WeightsFile) is not null;

    internal bool HasOffsets => (Offset ?? OffsetFile ?? Exposure) is not null;

    internal bool HasFolds => (Folds ?? FoldFile) is not null;

    internal void Validate()
    {
        Require(
            Enum.IsDefined(Format) && Enum.IsDefined(Missing) && Enum.IsDefined(DateOrder),
            "The format, the missing-value policy or the order of dates is unknown."
        );
        Require(
            Delimiter is null || AllowedDelimiters.Contains(Delimiter.Value),
            "The delimiter must be a tab, a space or one of , ; | : ~ ^ ! & / \\ @ * ="
        );
        Require(DecimalMark is null or '.' or ',', "The decimal mark must be a point or a comma.");
        Require(IndexBase is null or 0 or 1, "The index base must be 0 or 1.");
        Require(Threads >= 0, "The number of threads must not be negative.");
        Require(Target is null || TargetFile is null, "Give a target column or a target file, not both.");
        Require(Weights is null || WeightsFile is null, "Give a column of weights or a weights file, not both.");
        Require(
            (Offset ?? Exposure) is null || OffsetFile is null,
            "Give an offset file, or a column of offsets or exposures, not both."
        );
        Require(Folds is null || FoldFile is null, "Give a fold column or a fold file, not both.");
        Require(Events is null || EventFile is null, "Give a column of events or an event file, not both.");
        Require(EventLabel is null || (Events ?? EventFile) is not null, "An event label needs a column of events.");
        Require(Entries is null || EntryFile is null, "Give a column of entry times or an entry file, not both.");
        Require(Strata is null || StrataFile is null, "Give a column of strata or a strata file, not both.");
        Require(
            !(TargetIsLabels && TargetIsClasses),
            "The target cannot be for both the logistic and the multinomial loss."
        );
        Require(PositiveLabel is null || TargetIsLabels, "A positive label needs the logistic loss.");
        ValidateFormula();
        RequireNames(Ignore, nameof(Ignore));
        RequireNames(Categorical, nameof(Categorical));
        Require(
            Encoding is null || TextEncodings.Find(Encoding) is not null,
            $"The encoding {Wording.Quote(Encoding ?? "")} is unknown. "
                + "Use a name such as utf-8, utf-16, windows-1252 or shift_jis."
        );
    }

    private void ValidateFormula()
    {
        Mention? target = Formula is null ? null : FormulaParser.Parse(Formula).Target;
        Require(target is null || TargetFile is null, "With a target file, the formula must start with its ~.");
        Require(
            target?.Call is null || !(TargetIsText || (Events ?? EventFile) is not null),
            "The formula wraps the target in a function, which suits neither labels nor survival times."
        );
    }

    private static void RequireNames(IReadOnlyList<string> names, string option)
    {
        ArgumentNullException.ThrowIfNull(names, option);
        foreach (string name in names)
            ArgumentNullException.ThrowIfNull(name, option);
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
            throw new ArgumentException(message);
    }
}
