namespace L1Native.IO;

/// <summary>Reads a table of text: guesses its layout from the head, then parses all of it in chunks.</summary>
internal static class DelimitedTable
{
    public static ParsedData Read(ReadContext context, TextSource text)
    {
        Records records = Dialect.FindDelimiter(context, text);
        var finder = new HeaderFinder(
            context,
            records,
            SampleRow.Split(context, text.Head, text.HeadIsAll, records, mostRows: 2000, mostCells: 20_000)
        );
        if (!finder.HasRows)
            return text.HeadIsAll ? Formats.Empty(context) : throw NoRowNearTop(context);
        (string[]? names, List<SampleRow> sample, long firstLine) = finder.Find();
        if (sample.Count == 0)
            return text.HeadIsAll ? new EmptyData(context) : throw NoRowNearTop(context);

        int width = names?.Length ?? Math.Max(sample[0].Used, SampleRow.UsualWidth(sample));
        var columns = new TableColumns(context, names, HeaderFinder.KindsOf(sample, width));
        var data = new TableData(context, TablePlan.For(context, columns), new LineMap());
        NumberFormat format = Dialect.FindNumberFormat(
            context,
            records,
            sample.SelectMany(row =>
                row.Cells.Where((_, j) => j < width && data.Uses[j].Role is Role.Feature or Role.Number or Role.Label)
            )
        );

        // The number of lines is a fair bound on the rows unless many are blank, and a row takes at least a byte for each number.
        if (
            data.NumberCount > 0
            && data.Plan.Categorical.Count == 0
            && sample.Count > 0.9 * (sample[^1].NextLine - sample[0].Line)
            && text.MeasureFile() is var (lines, bytes)
        )
        {
            long rows = Math.Min(lines - firstLine + 1, bytes / data.NumberCount + 1);
            if (rows <= Limits.Dimension)
                data.Direct = DenseBuilder.Create((int)rows, data.NumberCount, context.Options);
        }

        var oddRows = new OddRows(context);
        text.SkipTo(firstLine);
        new ChunkPipeline(text, () => new TableParser(data, records, format, oddRows), records.Scan).Run(
            context.Options.Threads
        );
        oddRows.Report(data);
        return data;
    }

    private static DataFileException NoRowNearTop(ReadContext context) =>
        context.Fault("no row of data is complete near the top. Is a quote left open?");
}

/// <summary>Keeps track of lines that may not be what they seem: comments among the data, and a closing row of totals.</summary>
internal sealed class OddRows(ReadContext context)
{
    private long comments,
        firstComment,
        totals,
        lastTotal;

    public static bool IsTotal(ReadOnlySpan<char> cell) =>
        cell.Length is >= 3 and <= 12
        && cell.TrimEnd(':')
            is "Total"
                or "TOTAL"
                or "total"
                or "Totals"
                or "Grand Total"
                or "Grand total"
                or "Sum"
                or "SUM"
                or "Summe"
                or "Gesamt"
                or "Average"
                or "Mean";

    public void Add(List<long> commentLines, List<long> totalLines)
    {
        if (comments == 0 && commentLines.Count > 0)
            firstComment = commentLines[0];
        if (totalLines.Count > 0)
            lastTotal = totalLines[^1];
        (comments, totals) = (comments + commentLines.Count, totals + totalLines.Count);
    }

    public void Report(TableData data)
    {
        if (comments > 0)
            context.Note(
                $"Skipped {Wording.Count(comments, "comment line")} among the data, the first on line {firstComment}."
            );
        if (
            totals == 1
            && data.Rows > 2
            && data.Lines![data.Rows - 1] == lastTotal
            && context.Purpose != Purpose.Prediction
        )
        {
            throw context.Fault(
                "the last row looks like a total or an average of the others. Delete it, or rename it if it is data.",
                lastTotal
            );
        }
    }
}
