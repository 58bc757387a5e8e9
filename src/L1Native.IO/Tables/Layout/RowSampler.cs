using nietras.SeparatedValues;

namespace L1Native.IO;

/// <summary>Splits the first records of a text. A wide table gives fewer, so that guessing stays cheap.</summary>
/// <param name="mostRows">The sample ends after so many rows. Comments do not count.</param>
/// <param name="mostCells">It also ends once its rows have so many cells.</param>
internal sealed class RowSampler(int mostRows, int mostCells)
{
    /// <summary>Even the widest table gives this many rows, so that the sample reaches past a header.</summary>
    private const int FewestRows = 8;

    /// <summary>The first records that are not blank, comments included.</summary>
    public List<SampleRow> Sample(ReadContext context, TextSource text, Records records)
    {
        char[] head = text.Head.ToCharArray();
        int length = ScanWithinLimit(context, head, text.HeadIsAll, records);
        using SepReader reader = records.Open(head, length);

        var rows = new List<SampleRow>();
        int rowCount = 0;
        int cellCount = 0;
        SampleRow? previous = null;
        while (WantsMore(rowCount, cellCount) && reader.MoveNext())
        {
            SampleRow row = Split(context, reader.Current, previous);
            previous = row;
            if (row.FilledCells == 0)
                continue;

            rows.Add(row);
            if (!row.IsSurelyComment(records))
            {
                rowCount++;
                cellCount += row.Width;
            }
        }

        return rows;
    }

    private bool WantsMore(int rowCount, int cellCount) =>
        rowCount < mostRows && (rowCount < FewestRows || cellCount < mostCells);

    private static SampleRow Split(ReadContext context, SepReader.Row record, SampleRow? previous)
    {
        long line = previous?.NextLine ?? 1;
        if (record.ColCount > Limits.TableColumns)
            throw context.Fault(Invariant($"there are more than {Limits.TableColumns} columns."), line);

        string[] cells = new string[record.ColCount];
        bool[] isQuoted = new bool[cells.Length];
        for (int column = 0; column < cells.Length; column++)
        {
            cells[column] = CellText.Unescape(CellText.Content(record[column].Span));
            isQuoted[column] = CellText.IsQuoted(record[column].Span);
        }

        return new SampleRow(cells)
        {
            Line = line,
            NextLine = line + 1 + LineReader.CountEnds(record.Span),
            IsQuoted = isQuoted,
            FollowsBlank = previous is { FilledCells: 0 },
            LineWithEmptyRows = previous is { FilledCells: 0, IsBlankLine: false } ? previous.LineWithEmptyRows : line,
            IsBlankLine = Records.IsBlankLine(record),
        };
    }

    /// <summary>Scans in steps of the longest record allowed, so that Sep never meets a longer one.</summary>
    private static int ScanWithinLimit(ReadContext context, Span<char> text, bool isAll, Records records)
    {
        int scanned = 0;
        while (text.Length - scanned > Limits.LineLength)
        {
            int step = records.Scan(text.Slice(scanned, Limits.LineLength), isLast: false);
            if (step == 0)
                throw context.Fault(Wording.LineTooLong, 1 + LineReader.CountEnds(text[..scanned]));
            scanned += step;
        }

        return scanned + records.Scan(text[scanned..], isAll);
    }
}
