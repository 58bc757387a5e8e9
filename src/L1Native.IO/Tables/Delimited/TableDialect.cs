namespace L1Native.IO;

/// <summary>How a text writes its table.</summary>
/// <param name="Records">How it is split into fields.</param>
/// <param name="Numbers">How it writes numbers.</param>
/// <param name="BlankLinesAreRows">Whether a blank line is a missing value, as in a table of one column.</param>
internal sealed record TableDialect(Records Records, NumberFormat Numbers, bool BlankLinesAreRows);
