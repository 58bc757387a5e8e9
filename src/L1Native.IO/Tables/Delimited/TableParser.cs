using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>Finds the rows of data in a chunk of a table, and hands them to a <see cref="CellParser"/>.</summary>
internal sealed class TableParser : IChunkParser
{
    private const string MarkdownFence = "```";

    private readonly TableData data;
    private readonly TableDialect dialect;
    private readonly OddRows oddRows;
    private readonly CellParser cells;

    /// <summary>The cells that a row must have. Empty columns at the table's right edge may be left out.</summary>
    private readonly int width;

    private readonly List<long> rowLines = [];
    private readonly List<long> commentLines = [];
    private readonly List<NamedTotal> totals = [];

    /// <summary>The rows without any value, numbered within the chunk.</summary>
    private readonly List<int> emptyRows = [];

    /// <summary>How many of the chunk's last rows are blank lines.</summary>
    private int closingBlankLines;

    /// <summary>The place of the chunk's first row in the table, once it is committed.</summary>
    private int firstRow;

    public TableParser(TableData data, TableDialect dialect, OddRows oddRows)
    {
        this.data = data;
        this.dialect = dialect;
        this.oddRows = oddRows;
        width = Array.FindLastIndex(data.Uses, use => use.Role != Role.Empty) + 1;
        cells = new CellParser(data, dialect, width);
    }

    public void Parse(TextChunk chunk)
    {
        using SepReader reader = dialect.Records.Open(chunk.Buffer, chunk.Length);
        long nextLine = chunk.FirstLine;
        while (reader.MoveNext())
        {
            SepReader.Row row = reader.Current;
            long line = nextLine;
            nextLine += 1 + LineReader.CountEnds(row.Span);

            ReadOnlySpan<char> firstField = row[0].Span;
            bool startsLikeNumber = firstField is [>= '+' and <= '9', ..];
            RecordKind kind = startsLikeNumber ? RecordKind.Data : Classify(row, firstField);
            if (kind == RecordKind.Comment)
                commentLines.Add(line);
            else if (kind != RecordKind.Filler)
                AddRow(row, kind, line);

            if (!startsLikeNumber && kind == RecordKind.Data && ClosingTotals.WordIn(FirstContent(row)) is { } word)
                totals.Add(new NamedTotal(line, word));
        }
    }

    public void Commit()
    {
        firstRow = data.Rows;
        foreach (int row in emptyRows)
            data.EmptyRows.Add(firstRow + row);
        foreach (long line in rowLines)
        {
            int row = data.AddRow();
            data.Lines!.Add(row, line);
        }

        if (data.Rows > data.Direct?.Capacity)
            throw data.Context.Fault("the file changed while it was read.");

        cells.Commit(firstRow);
        oddRows.AddComments(commentLines);
        oddRows.Totals.Add(totals);
        oddRows.AddBlankLines(closingBlankLines, afterData: closingBlankLines < rowLines.Count);
    }

    public void Store()
    {
        cells.Store(firstRow);
        rowLines.Clear();
        commentLines.Clear();
        totals.Clear();
        emptyRows.Clear();
        closingBlankLines = 0;
    }

    private void AddRow(SepReader.Row row, RecordKind kind, long line)
    {
        if (kind is RecordKind.Empty or RecordKind.BlankLine)
        {
            emptyRows.Add(rowLines.Count);
            cells.AddEmptyRow();
        }
        else
        {
            if (row.ColCount != width)
                CheckWidth(row, line);
            cells.AddRow(row, line);
        }

        closingBlankLines = kind == RecordKind.BlankLine ? closingBlankLines + 1 : 0;
        rowLines.Add(line);
    }

    private RecordKind Classify(SepReader.Row row, ReadOnlySpan<char> firstField)
    {
        ReadOnlySpan<char> content = CellText.Content(firstField);
        if (content.IsEmpty)
            return UsedWidth(row) == 0 ? ClassifyEmpty(row) : RecordKind.Data;
        if (content is MarkdownFence && row.ColCount == 1)
            return RecordKind.Filler;
        return dialect.Records.IsComment(firstField, FitsTable(row)) ? RecordKind.Comment : RecordKind.Data;
    }

    private RecordKind ClassifyEmpty(SepReader.Row row)
    {
        if (Records.IsBlankLine(row))
            return dialect.BlankLinesAreRows ? RecordKind.BlankLine : RecordKind.Filler;
        return data.Context.KeepsEmptyRows ? RecordKind.Empty : RecordKind.Filler;
    }

    /// <summary>A row may have more cells than the table if they are empty.</summary>
    private bool FitsTable(SepReader.Row row) => row.ColCount >= width && UsedWidth(row) <= width;

    /// <summary>The row must have a cell that is not empty.</summary>
    private static ReadOnlySpan<char> FirstContent(SepReader.Row row)
    {
        int column = 0;
        while (CellText.Content(row[column].Span).IsEmpty)
            column++;
        return CellText.Content(row[column].Span);
    }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    private static int UsedWidth(SepReader.Row row)
    {
        int used = row.ColCount;
        while (used > 0 && CellText.Content(row[used - 1].Span).IsEmpty)
            used--;
        return used;
    }

    private void CheckWidth(SepReader.Row row, long line)
    {
        if (FitsTable(row))
            return;

        int found = row.ColCount < width ? row.ColCount : UsedWidth(row);
        throw data.Context.Fault(TableFaults.WrongWidth(data, row.Span, width, found), line);
    }

    private enum RecordKind
    {
        Data,

        /// <summary>A row in which every value is missing.</summary>
        Empty,

        /// <summary>The same in a table of one column, unless only more of these follow.</summary>
        BlankLine,

        /// <summary>Skipped with a note.</summary>
        Comment,

        /// <summary>
        /// Skipped silently: an empty row that needs no place, or the fence after a table in Markdown.
        /// </summary>
        Filler,
    }
}
