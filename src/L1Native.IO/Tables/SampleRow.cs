using nietras.SeparatedValues;

namespace L1Native.IO;

internal enum CellKind : byte
{
    Empty,
    Missing,
    Number,
    Text,
}

/// <summary>A record near the top of a table, split for guessing the layout.</summary>
internal sealed class SampleRow
{
    private SampleRow(string[] cells, long line, long nextLine, bool startsQuoted, bool followsBlank)
    {
        (Cells, Line, NextLine, StartsQuoted, FollowsBlank, Kinds) = (
            cells,
            line,
            nextLine,
            startsQuoted,
            followsBlank,
            new CellKind[cells.Length]
        );
        for (int j = 0; j < cells.Length; j++)
        {
            Kinds[j] =
                cells[j].Length == 0 ? CellKind.Empty
                : NumberFormat.IsNumberInAnyFormat(cells[j]) ? CellKind.Number
                : CellText.IsMissingNumber(cells[j]) ? CellKind.Missing
                : CellKind.Text;
            if (Kinds[j] != CellKind.Empty)
                (Filled, Used) = (Filled + 1, j + 1);
        }
    }

    public string[] Cells { get; }

    public CellKind[] Kinds { get; }

    public long Line { get; }

    public long NextLine { get; }

    public bool StartsQuoted { get; }

    public bool FollowsBlank { get; }

    /// <summary>The number of cells that are not empty.</summary>
    public int Filled { get; }

    /// <summary>The number of cells up to the last that is not empty.</summary>
    public int Used { get; }

    /// <summary>Splits the first records that are not blank. A wide table gives fewer, so that guessing stays cheap.</summary>
    public static List<SampleRow> Split(
        ReadContext context,
        string text,
        bool isAll,
        Records records,
        int mostRows,
        int mostCells
    )
    {
        const int FewestRows = 8;
        char[] chars = text.ToCharArray();
        int length = ScanWithinLimit(context, chars, isAll, records);
        using SepReader reader = records.Open(chars, length);
        var rows = new List<SampleRow>();
        bool blank = false;
        long next = 1;
        for (
            int counted = 0, cellCount = 0;
            counted < mostRows && (counted < FewestRows || cellCount < mostCells) && reader.MoveNext();

        )
        {
            SepReader.Row row = reader.Current;
            long line = next;
            next += 1 + LineReader.CountEnds(row.Span);
            if (row.ColCount > Limits.TableColumns)
                throw context.Fault(Invariant($"there are more than {Limits.TableColumns} columns."), line);
            string[] cells = new string[row.ColCount];
            for (int j = 0; j < cells.Length; j++)
                cells[j] = CellText.Unescape(CellText.Content(row[j].Span));
            var sample = new SampleRow(cells, line, next, CellText.Trim(row[0].Span) is ['"', ..], blank);
            blank = sample.Filled == 0;
            if (!blank)
                rows.Add(sample);
            if (!blank && !sample.IsComment(records, cells.Length))
                (counted, cellCount) = (counted + 1, cellCount + cells.Length);
        }

        return rows;
    }

    /// <summary>The most common number of cells, and of those the greatest.</summary>
    public static int UsualWidth(List<SampleRow> rows)
    {
        var counts = new Dictionary<int, int>();
        int best = 0,
            most = 0;
        foreach (SampleRow row in rows)
        {
            int width = row.Cells.Length,
                count = counts[width] = counts.GetValueOrDefault(width) + 1;
            if (count > most || (count == most && width > best))
                (best, most) = (width, count);
        }

        return best;
    }

    public CellKind KindOf(int column) => column < Kinds.Length ? Kinds[column] : CellKind.Empty;

    public bool IsComment(Records records, int width) =>
        !StartsQuoted && records.IsComment(Cells[0], Cells.Length == width);

    /// <summary>Scans in steps of the longest record allowed, so that Sep never meets a longer one.</summary>
    private static int ScanWithinLimit(ReadContext context, Span<char> text, bool isAll, Records records)
    {
        int done = 0;
        while (text.Length - done > Limits.LineLength)
        {
            int step = records.Scan(text.Slice(done, Limits.LineLength), isLast: false);
            done += step > 0 ? step : throw context.Fault(Wording.LineTooLong, 1 + LineReader.CountEnds(text[..done]));
        }

        return done + records.Scan(text[done..], isAll);
    }
}
