namespace L1Native.IO;

/// <summary>What to do with a row in which a value that is needed is missing.</summary>
public enum MissingValues
{
    /// <summary>Refuse the file, naming the line and column. A model that imputes does so all the same.</summary>
    Refuse,

    /// <summary>Leave the row out, and count it in <see cref="DataSet.DroppedRows"/>.</summary>
    Drop,

    /// <summary>
    /// Keep the row. A missing number becomes its column's weighted mean, and each column with such gaps gets a further
    /// feature that marks them. A missing category is a category of its own. The schema carries all this to
    /// predictions. A row that lacks its target, weight, offset or fold is dropped.
    /// </summary>
    Impute,
}
