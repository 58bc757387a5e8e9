namespace L1Native.IO;

/// <summary>What to do with a row in which a value that is needed is missing.</summary>
public enum MissingValues
{
    /// <summary>Refuse the file, naming the line and column.</summary>
    Refuse,

    /// <summary>Leave the row out, and count it in <see cref="DataSet.DroppedRows"/>.</summary>
    Drop,
}
