namespace L1Native.IO;

/// <summary>
/// Gives each cell of a merged block the value that the sheet shows there, which only its first cell holds. A row or
/// a column with no value of its own is only layout, and stays empty.
/// </summary>
internal sealed class MergedCells(SheetSurvey survey)
{
    private readonly Queue<CellRange> waiting = new(survey.Merges.OrderBy(merge => merge.FirstRow));

    /// <summary>For each column, the last block that has started in it.</summary>
    private readonly Block?[] blocks = new Block?[survey.Width];

    /// <summary>Fills the fields of a row that has values. Rows must come in order.</summary>
    /// <param name="row">The row's number.</param>
    /// <param name="fields">A field for each column.</param>
    /// <param name="isHeading">Whether values must not spread sideways, which would make a header of a title.</param>
    public void Fill(int row, string[] fields, bool isHeading)
    {
        while (waiting.TryPeek(out CellRange merge) && merge.FirstRow <= row)
            Start(waiting.Dequeue(), row, fields);

        for (int column = 0; column < fields.Length; column++)
        {
            if (blocks[column] is not { } block || block.Range.LastRow < row)
                continue;

            bool isShown = column == block.Range.FirstColumn || (!isHeading && survey.FilledColumns[column]);
            fields[column] = isShown ? block.Field : "";
        }
    }

    private void Start(CellRange merge, int row, string[] fields)
    {
        if (merge.FirstColumn >= fields.Length || merge.LastRow < row)
            return;

        // A block that started in an empty row has no value.
        var block = new Block(merge, merge.FirstRow == row ? fields[merge.FirstColumn] : "");
        for (int column = merge.FirstColumn; column <= Math.Min(merge.LastColumn, fields.Length - 1); column++)
        {
            // Blocks must not overlap, and ignoring the rest of one that does bounds the work.
            if (blocks[column]?.Range.LastRow >= row)
                return;
            blocks[column] = block;
        }
    }

    private sealed record Block(CellRange Range, string Field);
}
