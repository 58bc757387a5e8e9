namespace L1Native.IO;

/// <summary>Reads a table of text: guesses its layout from the head, then parses all of it in chunks.</summary>
/// <remarks>The last stages, which check and code the categories, are in <see cref="TableData"/>.</remarks>
internal static class DelimitedTable
{
    // The header and the kinds of the columns are guessed from this much. More would guess better, and start slower.
    private const int SampleRows = 2000;
    private const int SampleCells = 20_000;

    /// <summary>Lines are a fair bound on the rows if more than this share of the sample's lines start a row.</summary>
    private const double LeastRowsPerLine = 0.9;

    public static ParsedData Read(ReadContext context, TextSource text) =>
        Read(context, text, new Records(DelimiterSniffer.Sniff(context, text)), sheet: null);

    /// <summary>Reads the text of a <see cref="SheetText"/>, whose dialect needs no guess.</summary>
    public static ParsedData ReadSheet(ReadContext context, InputFile lines, SheetSurvey sheet)
    {
        using var text = new TextSource(context, lines);
        return Read(context, text, new Records(SheetText.Delimiter), sheet);
    }

    private static ParsedData Read(ReadContext context, TextSource text, Records records, SheetSurvey? sheet)
    {
        List<SampleRow> sample = new RowSampler(SampleRows, SampleCells).Sample(context, text, records);
        var headerFinder = new HeaderFinder(context, records, sample);
        if (!headerFinder.HasRows)
        {
            RequireEndOfText(context, text);
            return Formats.Empty(context);
        }

        TableLayout layout = headerFinder.Find();
        if (layout.DataRows.Count == 0)
        {
            RequireEndOfText(context, text);

            // Rows that are all empty still get their predictions.
            if (context.Purpose != Purpose.Prediction)
                return new EmptyData(context);
        }

        var columns = new TableColumns(context, layout.Names, layout.FindColumnKinds())
        {
            Hidden = sheet?.HiddenColumns,
        };
        var data = new TableData(context, TablePlan.For(context, columns), new LineMap());
        sheet?.Review(data, layout.FirstLine);
        TableDialect dialect = SniffDialect(data, layout, records, isSheet: sheet is not null);

        data.Direct = ReserveMatrix(text, layout, data);
        text.SkipTo(layout.FirstLine);
        ParseRows(text, dialect, data);
        sheet?.SetAsideRows(data);
        return data;
    }

    /// <summary>A sheet's numbers are spelt with a point, so only its texts can tell of another decimal mark.</summary>
    private static TableDialect SniffDialect(TableData data, TableLayout layout, Records records, bool isSheet)
    {
        TableColumns columns = data.Plan.Columns;
        char? delimiter = isSheet ? null : records.Delimiter;
        var marks = new DecimalMarkSniffer(data.Context, delimiter, isOneColumn: columns.Names.Length == 1);
        NumberFormat format = marks.Sniff(NumericCells(layout, data, onlyQuoted: isSheet));
        data.DecimalMark = marks.MarkToRemember(format);
        return new TableDialect(
            records,
            Numbers: isSheet ? NumberFormat.Point : format,
            QuotedNumbers: format,
            BlankLinesAreRows(data.Context, layout, columns),
            CodeLists.FindSuspects(data, layout.DataRows, format)
        );
    }

    /// <summary>A head without data is a fault if more text follows.</summary>
    private static void RequireEndOfText(ReadContext context, TextSource text)
    {
        if (!text.HeadIsAll)
            throw context.Fault("no row of data is complete near the top. Is a quote left open?");
    }

    /// <summary>
    /// A table of one column has no other way to write a gap, unless it has a blank line after every row.
    /// </summary>
    private static bool BlankLinesAreRows(ReadContext context, TableLayout layout, TableColumns columns)
    {
        if (!context.KeepsEmptyRows || columns.Names.Length > 1)
            return false;

        List<SampleRow> laterRows = [.. layout.DataRows.Skip(columns.HasHeader ? 0 : 1)];
        bool isDoubleSpaced = laterRows.Count > 1 && laterRows.TrueForAll(row => row.FollowsBlank);
        return !isDoubleSpaced;
    }

    /// <summary>The sample's cells in the columns that may be read as numbers.</summary>
    private static IEnumerable<string> NumericCells(TableLayout layout, TableData data, bool onlyQuoted)
    {
        foreach (SampleRow row in layout.DataRows)
        {
            for (int column = 0; column < Math.Min(row.Width, data.Uses.Length); column++)
            {
                bool mayBeNumber = data.Uses[column].Role is Role.Feature or Role.Number or Role.Label;
                if (mayBeNumber && (row.IsQuoted[column] || !onlyQuoted))
                    yield return row.Cells[column];
            }
        }
    }

    /// <summary>The matrix to parse straight into, if all features are numbers and the rows have a bound.</summary>
    private static DenseBuilder? ReserveMatrix(TextSource text, TableLayout layout, TableData data)
    {
        if (data.NumberCount == 0 || !data.IsAllNumbers || layout.DataRows.Count == 0)
            return null;

        long sampleLines = layout.DataRows[^1].NextLine - layout.DataRows[0].Line;
        bool mostLinesAreRows = layout.DataRows.Count > LeastRowsPerLine * sampleLines;
        if (!mostLinesAreRows)
            return null;

        TextSize? size = text.MeasureFile();
        if (size is null)
            return null;

        // A row takes at least a line, and should take a byte for each number. Empty rows and unread features do not.
        long mostRows = size.Lines - layout.FirstLine + 1;
        if (mostRows > Math.Min(Limits.Dimension, size.Bytes / data.NumberCount + 1))
            return null;
        return DenseBuilder.Create((int)mostRows, data.NumberCount, data.Context.Options);
    }

    private static void ParseRows(TextSource text, TableDialect dialect, TableData data)
    {
        var oddRows = new OddRows(data);
        var pipeline = new ChunkPipeline(text, () => new TableParser(data, dialect, oddRows), dialect.Records.Scan);
        pipeline.Run(data.Context.Options.Threads);

        data.RemoveLastRows(oddRows.ClosingBlankLines);
        oddRows.NoteComments();
        oddRows.Totals.Settle();
        data.Settle();
    }
}
