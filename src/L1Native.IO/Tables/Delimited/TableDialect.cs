namespace L1Native.IO;

/// <summary>How a text writes its table.</summary>
/// <param name="Records">How it is split into fields.</param>
/// <param name="Numbers">How it writes numbers.</param>
/// <param name="QuotedNumbers">How it may write them in quotes, which differs only for a workbook's texts.</param>
/// <param name="BlankLinesAreRows">Whether a blank line is a missing value, as in a table of one column.</param>
/// <param name="CodeColumns">The columns in which a cell such as 1,2 may be a list of codes.</param>
internal sealed record TableDialect(
    Records Records,
    NumberFormat Numbers,
    NumberFormat QuotedNumbers,
    bool BlankLinesAreRows,
    int[] CodeColumns
);
