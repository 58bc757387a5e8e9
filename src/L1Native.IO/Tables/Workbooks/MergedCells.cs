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

    /// <summary>Fills the fields of the reader's current row. Rows must come in order.</summary>
    public void Fill(SheetReader rows, string[] fields)
    {
        int row = rows.Row;
        while (waiting.TryPeek(out CellRange merge) && merge.FirstRow <= row)
            Start(waiting.Dequeue(), row, fields);

        bool isHeading = IsHeading(rows);
        for (int column = 0; column < fields.Length; column++)
        {
            if (blocks[column] is not { } block || block.Range.LastRow < row)
                continue;

            // A heading is no name of each column under it, and a name that reaches the next row belongs there.
            bool isAboveNames = isHeading && (block.SpansColumns || block.Range.LastRow > row);
            fields[column] = survey.FilledColumns[column] && !isAboveNames ? block.Field : "";
        }
    }

    /// <summary>
    /// A row of headings has a cell over several columns. That may be a year, but no other cell is a number.
    /// </summary>
    private bool IsHeading(SheetReader rows) =>
        rows.Cells.Exists(cell => SpansColumns(cell.Column, rows.Row))
        && rows.Cells.TrueForAll(cell => !cell.HoldsNumber || SpansColumns(cell.Column, rows.Row));

    private bool SpansColumns(int column, int row) =>
        blocks.ElementAtOrDefault(column) is { SpansColumns: true } block && block.Range.LastRow >= row;

    private void Start(CellRange merge, int row, string[] fields)
    {
        if (merge.FirstColumn >= fields.Length || merge.LastRow < row)
            return;

        // A block that started in an empty row has no value.
        string field = merge.FirstRow == row ? fields[merge.FirstColumn] : "";
        var block = new Block(merge, field, survey.SpansColumns(merge));
        for (int column = merge.FirstColumn; column <= Math.Min(merge.LastColumn, fields.Length - 1); column++)
        {
            // Blocks must not overlap, and ignoring the rest of one that does bounds the work.
            if (blocks[column]?.Range.LastRow >= row)
                return;
            blocks[column] = block;
        }
    }

    private sealed record Block(CellRange Range, string Field, bool SpansColumns);
}
