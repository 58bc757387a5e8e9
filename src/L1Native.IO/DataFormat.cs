namespace L1Native.IO;

/// <summary>The kinds of data file. Any of them may be gzipped.</summary>
public enum DataFormat
{
    /// <summary>Decide by the content and the file's extension.</summary>
    Auto,

    /// <summary>A delimited table, such as CSV.</summary>
    Table,

    /// <summary>A label and <c>index:value</c> pairs on each line.</summary>
    Libsvm,

    /// <summary>Matrix Market, coordinate or array.</summary>
    MatrixMarket,

    /// <summary>A NumPy array.</summary>
    Npy,

    /// <summary>A SciPy sparse matrix, or an archive of one NumPy array.</summary>
    Npz,

    /// <summary>An Apache Parquet table.</summary>
    Parquet,

    /// <summary>A sheet of an Excel workbook (.xlsx).</summary>
    Excel,
}
