namespace L1Native.IO;

/// <summary>How to read a data file. Whatever is left unset is worked out from the file.</summary>
/// <remarks>
/// A column is chosen by its name, regardless of case and surrounding spaces, or else by its number from 1.
/// Messages refer to each option by its command-line name, which is given here in brackets.
/// </remarks>
public sealed record ReadOptions
{
    /// <summary>The file's format (<c>--format</c>).</summary>
    public DataFormat Format { get; init; }

    /// <summary>The character between a table's fields (<c>--delimiter</c>). A space stands for any run of spaces and tabs.</summary>
    public char? Delimiter { get; init; }

    /// <summary>The decimal mark, a point or a comma (<c>--decimal</c>). The other may then separate thousands.</summary>
    public char? DecimalMark { get; init; }

    /// <summary>The name or code page of the text's encoding, such as <c>windows-1251</c> (<c>--encoding</c>). A byte-order mark overrides it.</summary>
    public string? Encoding { get; init; }

    /// <summary>Whether a table has a row of column names (<c>--header</c>, <c>--no-header</c>).</summary>
    public bool? HasHeader { get; init; }

    /// <summary>The column to predict (<c>--target</c>). By default, the last that has no other use.</summary>
    public string? Target { get; init; }

    /// <summary>A file with the target, one value a line or a 1-D npy array (<c>--target-file</c>).</summary>
    public string? TargetFile { get; init; }

    /// <summary>Whether the target is two labels, as for the logistic loss. The lesser is coded 0 and the greater 1.</summary>
    public bool TargetIsLabels { get; init; }

    /// <summary>The column of row weights (<c>--weights</c>).</summary>
    public string? Weights { get; init; }

    /// <summary>The column added to the linear predictor (<c>--offset</c>).</summary>
    public string? Offset { get; init; }

    /// <summary>The column that assigns rows to cross-validation folds, by number or by name (<c>--fold-column</c>).</summary>
    public string? Folds { get; init; }

    /// <summary>Columns to leave out (<c>--ignore</c>).</summary>
    public IReadOnlyList<string> Ignore { get; init; } = [];

    /// <summary>Columns to code as categories, whatever they look like (<c>--categorical</c>).</summary>
    public IReadOnlyList<string> Categorical { get; init; } = [];

    /// <summary>What to do with missing values (<c>--missing</c>).</summary>
    public MissingValues Missing { get; init; }

    /// <summary>The first index of a libsvm file, 0 or 1 (<c>--index-base</c>). By default 1, unless index 0 occurs.</summary>
    public int? IndexBase { get; init; }

    /// <summary>Whether to store a dense matrix as float32 (<c>--float32</c>). A mapped npy file keeps its own type.</summary>
    public bool SinglePrecision { get; init; }

    /// <summary>The most threads to use, or 0 for one a processor (<c>--threads</c>). The result does not depend on it.</summary>
    public int Threads { get; init; }

    /// <summary>Lets tests reach the code for several blocks with small files.</summary>
    internal int BlockEntries { get; init; } = Limits.BlockEntries;

    /// <summary>Text is parsed in pieces that stay in a core's cache.</summary>
    internal int ChunkLength { get; init; } = 1 << 18;

    internal void Validate()
    {
        Require(
            Enum.IsDefined(Format) && Enum.IsDefined(Missing),
            "The format or the missing-value policy is unknown."
        );
        Require(
            Delimiter is not { } delimiter || ",;\t| :~^!&/\\@*=".Contains(delimiter),
            "The delimiter must be a tab, a space or one of , ; | : ~ ^ ! & / \\ @ * ="
        );
        Require(DecimalMark is null or '.' or ',', "The decimal mark must be a point or a comma.");
        Require(IndexBase is null or 0 or 1, "The index base must be 0 or 1.");
        Require(Threads >= 0, "The number of threads must not be negative.");
        Require(Target is null || TargetFile is null, "Give a target column or a target file, not both.");
        Require(Ignore is not null && Categorical is not null, "The lists of columns must not be null.");
        Require(
            Encoding is null || TextEncodings.Find(Encoding) is not null,
            $"The encoding {Wording.Quote(Encoding ?? "")} is unknown. Use a name such as utf-8, utf-16, windows-1252 or shift_jis."
        );
    }

    private static void Require(bool holds, string message)
    {
        if (!holds)
            throw new ArgumentException(message);
    }
}
