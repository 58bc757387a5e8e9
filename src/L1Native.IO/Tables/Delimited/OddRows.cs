namespace L1Native.IO;

/// <summary>Keeps track of lines that may not be what they seem: comments and closing blank lines.</summary>
internal sealed class OddRows(TableData data)
{
    private long commentCount;
    private long firstCommentLine;

    public ClosingTotals Totals { get; } = new(data);

    /// <summary>How many of the last rows so far are blank lines.</summary>
    public int ClosingBlankLines { get; private set; }

    /// <summary>Takes the comments of one chunk. Chunks must come in the order of the file.</summary>
    public void AddComments(List<long> lines)
    {
        if (commentCount == 0 && lines.Count > 0)
            firstCommentLine = lines[0];
        commentCount += lines.Count;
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
}
