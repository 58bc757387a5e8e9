namespace L1Native.IO;

/// <summary>Keeps track of lines that may not be what they seem: comments, totals and closing blank lines.</summary>
internal sealed class OddRows(TableData data)
{
    // The lengths of the words in IsTotal, with room for a colon. They let most cells skip the comparisons.
    private const int ShortestTotal = 3;
    private const int LongestTotal = 12;

    /// <summary>A total needs at least two rows to sum up.</summary>
    private const int FewestRowsWithTotal = 3;

    private long commentCount;
    private long firstCommentLine;
    private long totalCount;
    private long lastTotalLine;

    /// <summary>How many of the last rows so far are blank lines.</summary>
    public int ClosingBlankLines { get; private set; }

    /// <summary>Whether a row's first cell says that the row sums up the others.</summary>
    public static bool IsTotal(ReadOnlySpan<char> cell)
    {
        if (cell.Length is < ShortestTotal or > LongestTotal)
            return false;

        return cell.TrimEnd(':') switch
        {
            "Total" or "TOTAL" or "total" or "Totals" or "Grand Total" or "Grand total" => true,
            "Sum" or "SUM" or "Summe" or "Gesamt" => true,
            "Average" or "Mean" => true,
            _ => false,
        };
    }

    /// <summary>Takes the lines of one chunk. Chunks must come in the order of the file.</summary>
    public void Add(List<long> commentLines, List<long> totalLines)
    {
        if (commentCount == 0 && commentLines.Count > 0)
            firstCommentLine = commentLines[0];
        commentCount += commentLines.Count;

        if (totalLines.Count > 0)
            lastTotalLine = totalLines[^1];
        totalCount += totalLines.Count;
    }

    /// <summary>
    /// Takes the blank lines at the end of one chunk, which either has other rows before them or has none.
    /// </summary>
    public void AddBlankLines(int count, bool afterData) =>
        ClosingBlankLines = afterData ? count : ClosingBlankLines + count;

    public void NoteComments()
    {
        if (commentCount == 0)
            return;

        string comments = Wording.Count(commentCount, "comment line");
        data.Context.Note($"Skipped {comments} among the data, the first on line {firstCommentLine}.");
    }

    /// <summary>
    /// Refuses a last row that alone is named as a total. Where several rows are, the word is a category.
    /// In a prediction, such a row spoils no other.
    /// </summary>
    public void RefuseClosingTotal()
    {
        if (totalCount != 1 || data.Rows < FewestRowsWithTotal || data.Context.Purpose == Purpose.Prediction)
            return;

        int lastRow = data.Rows - 1;
        for (int k = data.EmptyRows.Count - 1; k >= 0 && data.EmptyRows[k] == lastRow; k--)
            lastRow--;

        long lastRowLine = data.Lines![lastRow];
        if (lastRowLine == lastTotalLine)
        {
            throw data.Context.Fault(
                "the last row looks like a total or an average of the others. Delete it, or rename it if it is data.",
                lastTotalLine
            );
        }
    }
}
