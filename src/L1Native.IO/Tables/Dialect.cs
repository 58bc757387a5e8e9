namespace L1Native.IO;

/// <summary>Guesses a table's delimiter and decimal mark from its first lines.</summary>
internal static class Dialect
{
    /// <summary>No delimiter at all, for a table of one column. The last of these to be absent from the head stands in for it.</summary>
    private const string Unlikely = "^~;";

    /// <summary>The delimiter that a first line such as <c>sep=;</c> gives to Excel.</summary>
    public static char? Declared(string head)
    {
        new LineReader(head, 1).Next(out ReadOnlySpan<char> line);
        return line.Trim('"') is ['s' or 'S', 'e' or 'E', 'p' or 'P', '=', ',' or ';' or '\t' or '|' or ' '] hint
            ? hint[^1]
            : null;
    }

    public static Records FindDelimiter(ReadContext context, TextSource text)
    {
        if ((context.Options.Delimiter ?? Declared(text.Head)) is { } given)
            return new(given);
        string candidates = string.Concat("\t;|, ".Where(text.Head.Contains));
        bool mayBeOneColumn =
            !context.HoldsTarget
            && (
                context.Saved is not { } saved
                || (saved.Columns.Count > 0 ? saved.Columns.Count : saved.FeatureCount) == 1
            );
        char none = Unlikely.LastOrDefault(c => !text.Head.Contains(c));
        if (none != 0 && (mayBeOneColumn || candidates.Length == 0))
            candidates += none;
        if (candidates.Length == 1)
            return new(candidates[0]);

        (char best, double bestScore) = (',', 0);
        foreach (char candidate in candidates)
        {
            // Alone on each line, 1,5 is one number in a file that should have one column, and two numbers elsewhere.
            double score =
                Score(context, text, new(candidate), candidate == none)
                * (
                    candidate == ' ' ? 0.9
                    : candidate == none && !context.IsOneColumn ? 0.4
                    : 1
                );
            if (score > bestScore)
                (best, bestScore) = (candidate, score);
        }

        return new(best);
    }

    /// <summary>
    /// Settles the decimal mark by the cells that only one mark can read. Without any, 1,234 and 1.234 are read as is usual with the
    /// delimiter, and the form that is not usual is refused.
    /// </summary>
    public static NumberFormat FindNumberFormat(ReadContext context, Records records, IEnumerable<string> numbers)
    {
        if (context.Options.DecimalMark is { } mark)
            return new(mark, IsCertain: true);
        int points = 0,
            commas = 0;
        string? pointOrThousands = null,
            commaOrThousands = null;
        foreach (string cell in numbers.Where(cell => cell.AsSpan().ContainsAny('.', ',')).Take(10_000))
        {
            (bool asPoint, bool asComma) = (
                NumberFormat.Point.TryParse(cell, out _),
                NumberFormat.Comma.TryParse(cell, out _)
            );
            if (asPoint != asComma)
                (points, commas) = asPoint ? (points + 1, commas) : (points, commas + 1);
            else if (asPoint && cell.Contains('.'))
                pointOrThousands ??= cell;
            else if (asPoint)
                commaOrThousands ??= cell;
        }

        NumberFormat format =
            points + commas > 0
                ? new(commas > points ? ',' : '.', IsCertain: true)
                : new(records.Delimiter == ';' ? ',' : '.', IsCertain: records.Delimiter == ',');
        string? doubtful =
            format.IsCertain && format.Mark == ',' ? pointOrThousands
            : format.IsCertain || format.Mark == ',' ? commaOrThousands
            : null;
        if (doubtful is not null && format.TryParse(doubtful, out double value))
        {
            context.Note(
                $"{Wording.Quote(doubtful)} was read as {Wording.Number(value)}. If that is wrong, use --decimal {format.OtherMark}"
            );
        }

        return format;
    }

    /// <summary>A good delimiter gives rows of one width, from the header down, and leaves the most characters in cells that are numbers.</summary>
    private static double Score(ReadContext context, TextSource text, Records records, bool isOneColumn)
    {
        List<SampleRow> rows = SampleRow.Split(
            context,
            text.Head,
            text.HeadIsAll,
            records,
            mostRows: 100,
            mostCells: 2000
        );
        rows.RemoveAll(row => row.IsComment(records, row.Cells.Length));
        int width = SampleRow.UsualWidth(rows[(rows.Count / 2)..]),
            start = rows.FindIndex(row => row.Cells.Length == width);
        if (width == 0 || (width == 1 && !isOneColumn))
            return 0;
        double fitting = 0,
            digits = 0;
        foreach (SampleRow row in rows[start..])
        {
            if (row.Cells.Length != width)
                continue;
            fitting++;
            for (int j = 0; j < width; j++)
                digits += row.Kinds[j] == CellKind.Number ? row.Cells[j].Length : 0;
        }

        bool cutsHeader =
            start > 0
            && !rows[start].FollowsBlank
            && rows[start].Kinds.Contains(CellKind.Number)
            && rows[start - 1].Cells.Length is int above
            && (above == 1 || Math.Abs(above - width) > 1);
        bool splitsText =
            records.IsAligned
            && rows.Exists(row =>
                row.Cells.Where((cell, j) => row.Kinds[j] == CellKind.Text && cell.AsSpan(..^1).ContainsAny(",;|"))
                    .Any()
            );
        double share = fitting / (rows.Count - start);
        return share * share * (digits / fitting + 0.5) * (cutsHeader ? 0.1 : 1) * (splitsText ? 0.02 : 1);
    }
}
