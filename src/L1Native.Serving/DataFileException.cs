namespace L1Native.IO;

/// <summary>A file cannot be read or written, or its content is broken or ambiguous.</summary>
/// <remarks>The message holds the place and the cause, and is safe to print on a terminal.</remarks>
public sealed class DataFileException : Exception
{
    /// <summary>Describes a fault in a file.</summary>
    /// <param name="file">The path, or the name given to a stream.</param>
    /// <param name="cause">What is wrong, and what to do about it.</param>
    /// <param name="line">The line, counted from 1.</param>
    /// <param name="column">The column's name or number.</param>
    /// <param name="innerException">The failure that revealed the fault.</param>
    public DataFileException(
        string file,
        string cause,
        long? line = null,
        string? column = null,
        Exception? innerException = null
    )
        : base(Describe(file, cause, line, column), innerException)
    {
        File = file;
        Cause = cause;
        Line = line;
        Column = column;
    }

    /// <summary>The path, or the name given to a stream.</summary>
    public string File { get; }

    /// <summary>The line, counted from 1 with titles and the header, or null where no one line is at fault.</summary>
    public long? Line { get; }

    /// <summary>The column's name or number, or null where no one column is at fault.</summary>
    public string? Column { get; }

    /// <summary>What is wrong, without the place.</summary>
    public string Cause { get; }

    private static string Describe(string file, string cause, long? line, string? column)
    {
        string place = file;
        if (line is not null)
            place += Invariant($", line {line}");
        if (column is not null)
            place += $", column {Wording.Quote(column)}";
        return SafeText.ForTerminal($"{place}: {cause}");
    }
}
