namespace L1Native.IO;

/// <summary>Tells a table's titles, header and data apart. What it cannot place counts as data, so that it is refused by line and not skipped.</summary>
internal sealed class HeaderFinder
{
    private readonly ReadContext context;
    private readonly Records records;
    private readonly List<SampleRow> all,
        rows;
    private readonly int width;

    /// <summary>What each column holds in the later rows, which are surely data.</summary>
    private readonly CellKind[] kinds;

    public HeaderFinder(ReadContext context, Records records, List<SampleRow> sample)
    {
        (this.context, this.records, all) = (context, records, sample);
        rows = sample.FindAll(row => !row.IsComment(records, row.Cells.Length));
        width = SampleRow.UsualWidth(rows[(rows.Count / 2)..]);
        rows.RemoveAll(row => row.IsComment(records, width));
        kinds = KindsOf(rows[(rows.Count / 2)..], width);
    }

    public bool HasRows => rows.Count > 0;

    /// <summary>A column is of numbers unless most of its values are text.</summary>
    public static CellKind[] KindsOf(List<SampleRow> rows, int width)
    {
        var kinds = new CellKind[width];
        int[] lead = new int[width];
        foreach (SampleRow row in rows)
        {
            for (int j = 0; j < Math.Min(width, row.Kinds.Length); j++)
            {
                lead[j] += row.Kinds[j] switch
                {
                    CellKind.Number => 1,
                    CellKind.Text => -1,
                    _ => 0,
                };
                if (row.Kinds[j] > kinds[j])
                    kinds[j] = row.Kinds[j];
            }
        }

        for (int j = 0; j < width; j++)
        {
            if (kinds[j] == CellKind.Text && lead[j] >= 0)
                kinds[j] = CellKind.Number;
        }

        return kinds;
    }

    /// <summary>Returns the names, if any, with an empty one for a column of row names; the sample's rows of data; and their first line.</summary>
    public (string[]? Names, List<SampleRow> Data, long FirstLine) Find()
    {
        int first = kinds.Contains(CellKind.Number) ? rows.FindIndex(IsData) : -1,
            full = FirstFullRow(first < 0 ? rows.Count : first);
        if (first < 0)
            first = Math.Max(full, 0);
        int header = context.Options.HasHeader == false ? -1 : HeaderAmong(first, full);
        string[]? names =
            header >= 0 ? rows[header].Cells
            : context.Options.HasHeader == false ? null
            : CommentedNames(rows[first].Line);
        if (names is null && context.Options.HasHeader == true)
            names = rows[header = first].Cells;

        int start = header >= 0 ? header + 1
            : full >= 0 ? full
            : first,
            skipped = header >= 0 ? header : start;
        if (
            skipped > 0
            && !(skipped == 1 && Dialect.Declared(string.Join(records.Delimiter, rows[0].Cells)) is not null)
        )
        {
            context.Note(Invariant($"The table starts on line {rows[skipped].Line}. The text above it was skipped."));
        }

        if (header >= 0 && start < rows.Count && IsRule(rows[start]))
            start++;
        if (header >= 0 && start < first && HoldsUnits(rows[start]))
            context.Note(Invariant($"Line {rows[start++].Line} has no numbers, and was skipped as a row of units."));
        List<SampleRow> data = rows[start..];
        if (names is null && !context.IsOneColumn)
            context.Note(
                "There is no header, so the columns are named x1, x2 and so on. If the first row holds names, use --header."
            );
        if (names?.Length == width - 1 && HasRowNames(data))
            names = ["", .. names];
        return (names, data, header >= 0 ? rows[start - 1].NextLine : rows[start].Line);
    }

    private static bool IsRule(SampleRow row) =>
        row.Cells.All(cell => cell.Length == 0 || (cell.Length >= 3 && !cell.AsSpan().ContainsAnyExcept("-:=+")));

    private static double[] NumbersIn(SampleRow row) =>
        [
            .. row
                .Cells.Where((_, j) => row.Kinds[j] == CellKind.Number)
                .Select(cell =>
                    NumberFormat.Point.TryParse(cell, out double v) || NumberFormat.Comma.TryParse(cell, out v) ? v : 0
                ),
        ];

    /// <summary>Whether numbers look like names: pandas' 0, 1, 2, or years and wavelengths in order.</summary>
    private static bool AreLikeNames(double[] numbers)
    {
        double[] steps = [.. numbers.Skip(1).Select((number, k) => number - numbers[k])];
        if (numbers.Length == 0 || !(steps.All(step => step > 0) || steps.All(step => step < 0)))
            return false;
        return numbers.Length >= 8
            || (steps.All(step => step == 1) && (numbers[0] == 0 || (numbers[0] == 1 && steps.Length >= 2)))
            || (steps.Length > 0 && numbers.All(number => number >= 100 && double.IsInteger(number)));
    }

    private int HeaderAmong(int first, int full)
    {
        if (full >= 0 && full < first)
            return Confirmed(full);
        SampleRow row = rows[first];
        if (!kinds.Contains(CellKind.Number))
            return rows.Count > 2 && !NamesAColumn(row) && Recurs(first) ? -1 : first;
        if (CountInNumberColumns(row, CellKind.Text) > 0)
            return Confirmed(first);
        if (NamesAColumn(row) || IsNumberedHeader(first))
            return first;
        return
            first > 0
            && (
                rows[first - 1].Filled >= 2
                || (rows[first - 1].StartsQuoted && rows[first - 1].Cells.Length == width - 1)
            )
            ? first - 1
            : -1;
    }

    /// <summary>A row that is mostly numbers could be data with a mistake in it.</summary>
    private int Confirmed(int header)
    {
        SampleRow row = rows[header];
        int numbers = CountInNumberColumns(row, CellKind.Number);
        if (numbers == 0 || context.Options.HasHeader == true || NamesAColumn(row))
            return header;
        if (2 * numbers >= row.Filled && !AreLikeNames(NumbersIn(row)))
        {
            string text = row.Cells.Where((_, j) => row.Kinds[j] == CellKind.Text).FirstOrDefault("");
            throw context.Fault(
                $"it has both numbers and the text {Wording.Quote(text)}. If this row is the header, use --header. Otherwise correct the cell.",
                row.Line
            );
        }

        context.Note(
            Invariant(
                $"Line {row.Line} was taken as the header, though some of its names are numbers. If it is data, use --no-header."
            )
        );
        return header;
    }

    private bool IsNumberedHeader(int first)
    {
        SampleRow row = rows[first];
        double[] numbers = NumbersIn(row);
        if (
            first + 1 == rows.Count
            || row.Kinds.Contains(CellKind.Missing)
            || !numbers.All(double.IsInteger)
            || !AreLikeNames(numbers)
        )
            return false;
        double[] below = NumbersIn(rows[first + 1]);
        bool overIndex = row.Kinds[0] == CellKind.Empty && kinds[0] != CellKind.Empty && numbers[0] == 0;
        bool areYears =
            numbers.All(number => number is >= 1900 and <= 2100) && !below.Any(number => number is >= 1900 and <= 2100);
        bool standsOut =
            areYears
            || (numbers.Length >= 3 && 2 * below.Count(double.IsInteger) < below.Length)
            || (numbers.Length >= 5 && !rows.Skip(first + 1).Any(other => AreLikeNames(NumbersIn(other))));
        if (overIndex || standsOut)
            context.Note(
                Invariant(
                    $"Line {row.Line} numbers the columns, and was taken as the header. If it is data, use --no-header."
                )
            );
        return overIndex || standsOut;
    }

    private bool NamesAColumn(SampleRow row)
    {
        ReadOptions options = context.Options;
        IEnumerable<string?> wanted = context.Saved is { } saved
            ? saved.Columns.Take(saved.HasHeader ? 16 : 0).Select(column => column.Name)
            : new[] { options.Target, options.Weights, options.Offset, options.Folds }
                .Concat(options.Ignore)
                .Concat(options.Categorical);
        var index = new NameIndex(row.Cells);
        if (
            context.Saved is { HasHeader: true, Columns.Count: > 1 } model
            && model.Columns.All(column => index.Find(column.Name) >= 0)
        )
            return true;
        return wanted.Any(name =>
            name is not null && index.Find(name.Trim()) is >= 0 and int j && row.Kinds[j] == CellKind.Text
        );
    }

    private bool HoldsUnits(SampleRow row) =>
        CountInNumberColumns(row, CellKind.Text) > 0
        && kinds.Count(kind => kind == CellKind.Number) > 1
        && row.Used <= width
        && !row.Cells.Any(cell =>
            cell.StartsWith('#')
            || cell.AsSpan().IndexOfAnyInRange('0', '9') is >= 0 and int digit
                && (digit == 0 || !char.IsLetter(cell[digit - 1]))
        );

    private bool Recurs(int first) =>
        Enumerable
            .Range(0, rows[first].Used)
            .All(j =>
                rows.Skip(first + 1).Any(other => j < other.Cells.Length && other.Cells[j] == rows[first].Cells[j])
            );

    private int CountInNumberColumns(SampleRow row, CellKind kind)
    {
        int count = 0;
        for (int j = 0; j < width; j++)
            count += kinds[j] == CellKind.Number && row.KindOf(j) == kind ? 1 : 0;
        return count;
    }

    private bool IsData(SampleRow row)
    {
        int values = CountInNumberColumns(row, CellKind.Number) + CountInNumberColumns(row, CellKind.Missing);
        return (!row.Kinds.Contains(CellKind.Text) && !IsRule(row))
            || (
                values > CountInNumberColumns(row, CellKind.Text)
                && 2 * values >= kinds.Count(kind => kind == CellKind.Number)
                && row.Used <= width
                && row.Cells.Length >= width - 1
            );
    }

    /// <summary>Among the rows before <paramref name="end"/>, the first that names every column, in the last paragraph that has one.</summary>
    private int FirstFullRow(int end)
    {
        int leftmost = Array.FindIndex(kinds, kind => kind != CellKind.Empty),
            found = -1;
        bool oneColumn = kinds.Count(kind => kind != CellKind.Empty) == 1,
            searching = true;
        for (int i = 0; i < end; i++)
        {
            SampleRow row = rows[i];
            searching |= row.FollowsBlank && end < rows.Count;
            bool isFull = (!records.IsAligned || row.Used <= width) && !IsRule(row);
            for (int j = oneColumn ? 0 : leftmost + 1; isFull && j < width; j++)
                isFull = kinds[j] == CellKind.Empty || row.KindOf(j) != CellKind.Empty;
            if (searching && isFull)
                (found, searching) = (i, false);
        }

        return found;
    }

    /// <summary>NumPy's savetxt writes the header as the last comment.</summary>
    private string[]? CommentedNames(long dataLine)
    {
        if (
            all.FindLast(row => row.Line < dataLine) is not { } last
            || !last.IsComment(records, width)
            || last.Kinds.Contains(CellKind.Number)
        )
            return null;
        string[] names =
            records.IsAligned && last.Cells[0] == "#"
                ? last.Cells[1..]
                : [last.Cells[0].TrimStart('#', ' '), .. last.Cells[1..]];
        return names.Length == width && width > 1 ? names : null;
    }

    /// <summary>R's write.table gives the column of row names no place in the header.</summary>
    private bool HasRowNames(List<SampleRow> data) =>
        kinds[^1] != CellKind.Empty
        && data.All(row => row.Cells.Length == width)
        && data.DistinctBy(row => row.Cells[0]).Count() == data.Count
        && (
            data.All(row => row.StartsQuoted || row.Kinds[0] == CellKind.Text)
            || (
                data[0].Cells[0] is "0" or "1"
                && data.Index()
                    .All(pair => pair.Item.Cells[0] == Wording.Number(pair.Index + data[0].Cells[0][0] - '0'))
            )
        );
}
