namespace L1Native.IO;

/// <summary>A table's names, and where its data starts.</summary>
/// <param name="Names">The header's names, with an empty one for a column of row names; or null if it has none.</param>
/// <param name="DataRows">The sample's rows of data.</param>
/// <param name="FirstLine">The line from which all records are data.</param>
internal sealed record TableLayout(string[]? Names, List<SampleRow> DataRows, long FirstLine)
{
    /// <summary>What each column holds. There must be names, or a row of data.</summary>
    public CellKind[] FindColumnKinds()
    {
        int width = Names?.Length ?? Math.Max(DataRows[0].UsedWidth, SampleRow.UsualWidth(DataRows));
        return new ColumnProfile(DataRows, width).Kinds;
    }
}
