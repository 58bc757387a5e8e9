namespace L1Native.IO;

/// <summary>Reads a table of text: guesses its layout from the head, then parses all of it in chunks.</summary>
internal static class DelimitedTable
{
    public static ParsedData Read(ReadContext context, TextSource text)
    {
        Records records = Dialect.FindDelimiter(context, text);
        var finder = new HeaderFinder(context, records, SampleRow.Split(context, text.Head, text.HeadIsAll, records, mostRows: 2000, mostCells: 20_000));
        if (!finder.HasRows) return text.HeadIsAll ? Formats.Empty(context) : throw context.Fault("no row of a table is complete near the top. Is a quote left open?");
        (string[]? names, List<SampleRow> sample, long firstLine) = finder.Find();
        if (sample.Count == 0 && text.HeadIsAll) return new EmptyData(context);

        int width = names?.Length ?? Math.Max(sample[0].Used, SampleRow.UsualWidth(sample));
        var columns = new TableColumns(context, names, HeaderFinder.KindsOf(sample, width));
        var data = new TableData(context, TablePlan.For(context, columns), new LineMap());
        NumberFormat format = Dialect.FindNumberFormat(context, records,
            sample.SelectMany(row => row.Cells.Where((_, j) => j < width && data.Uses[j].Role is Role.Feature or Role.Number or Role.Label)));

        var oddRows = new OddRows(context);
        text.SkipTo(firstLine);
        new ChunkPipeline(text, () => new TableParser(data, records, format, oddRows), records.Scan).Run(context.Options.Threads);
        oddRows.Report(data);
        return data;
    }
}

/// <summary>Keeps track of lines that may not be what they seem: comments among the data, and a closing row of totals.</summary>
internal sealed class OddRows(ReadContext context)
{
    private long comments, firstComment, totals, lastTotal;

    public static bool IsTotal(ReadOnlySpan<char> cell) => cell.Length is >= 3 and <= 12 && cell.TrimEnd(':') is
        "Total" or "TOTAL" or "total" or "Totals" or "Grand Total" or "Grand total" or "Sum" or "SUM" or "Summe" or "Gesamt" or "Average" or "Mean";

    public void Add(List<long> commentLines, List<long> totalLines)
    {
        if (comments == 0 && commentLines.Count > 0) firstComment = commentLines[0];
        if (totalLines.Count > 0) lastTotal = totalLines[^1];
        (comments, totals) = (comments + commentLines.Count, totals + totalLines.Count);
    }

    public void Report(TableData data)
    {
        if (comments > 0) context.Note($"Skipped {Wording.Count(comments, "comment line")} among the data, the first on line {firstComment}.");
        if (totals == 1 && data.Rows > 2 && data.Lines![data.Rows - 1] == lastTotal && context.Purpose != Purpose.Prediction)
        {
            throw context.Fault("the last row looks like a total or an average of the others. Delete it, or rename it if it is data.", lastTotal);
        }
    }
}
