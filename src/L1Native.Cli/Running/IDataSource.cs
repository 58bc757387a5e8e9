namespace L1Native.Cli;

/// <summary>Where the rows of a regression come from.</summary>
internal interface IDataSource
{
    /// <summary>Every file that holds some of the data, so that no output replaces one.</summary>
    IEnumerable<string?> Files { get; }

    /// <summary>Reads this process's rows, and passes the reader's notes on to the user.</summary>
    DataSet Read(Session session);
}
