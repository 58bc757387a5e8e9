namespace L1Native.IO;

/// <summary>
/// Reads a <c>DataFrame</c>, or any other <see cref="IDataView"/>, as a file would be read. Text and key columns become
/// categories, each slot of a vector is a column, and a null, a NaN or an empty text is a missing value.
/// </summary>
public static class DataViews
{
    private const string Name = "the data view";

    /// <summary>Copies features and a target to fit.</summary>
    /// <exception cref="DataFileException">A column is missing, or holds what cannot be fitted.</exception>
    public static DataSet ToDataSet(this IDataView view, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(view);
        return DataReader.ReadTable(Name, context => ViewTable.Read(context, view), options, saved: null);
    }

    /// <summary>Copies the columns that a model uses, coded as they were in training.</summary>
    /// <inheritdoc cref="ToDataSet"/>
    public static DataSet ReadRows(this SavedModel saved, IDataView view, ReadOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(saved);
        ArgumentNullException.ThrowIfNull(view);
        return DataReader.ReadTable(Name, context => ViewTable.Read(context, view), options, saved);
    }
}
