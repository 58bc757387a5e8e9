namespace L1Native.IO;

/// <summary>
/// Tells a table's titles, header and data apart.
/// What it cannot place counts as data, so that it is refused by line and not skipped.
/// </summary>
/// <remarks>
/// From the top, a table has titles and comments, a header, a rule, a row of units and data. All but the data are
/// optional. The later rows show what data looks like, and <see cref="HeaderRules"/> picks the header above it.
/// </remarks>
internal sealed class HeaderFinder
{
    private readonly ReadContext context;
    private readonly Records records;
    private readonly List<SampleRow> rowsAndComments;
    private readonly List<SampleRow> rows;
    private readonly ColumnProfile profile;
    private readonly HeaderRules rules;

    public HeaderFinder(ReadContext context, Records records, List<SampleRow> sample)
    {
        this.context = context;
        this.records = records;
        rowsAndComments = sample;

        // Some comments are known only by their width, which the other rows must show first.
        rows = sample.FindAll(row => !row.IsSurelyComment(records));
        int width = SampleRow.UsualWidth(SampleRow.LaterHalf(rows));
        rows.RemoveAll(row => row.IsComment(records, width));

        profile = new ColumnProfile(SampleRow.LaterHalf(rows), width);
        rules = new HeaderRules(context, rows, profile);
    }

    public bool HasRows => rows.Count > 0;

    public TableLayout Find()
    {
        int? likeData = FindFirstRowLikeData();
        int? fullRow = FindFullRow(end: likeData ?? rows.Count);
        int firstData = likeData ?? fullRow ?? 0;
        int top = fullRow ?? firstData;

        if (context.Options.HasHeader == false)
            return StartingAt(top, names: null);

        string[]? hashedNames = FindNamesInComment(rows[top]);
        if (hashedNames is [['#', ..], ..])
            return StartingAt(top, hashedNames);

        int? header = rules.FindHeader(top, firstData);
        if (header is not null)
            return UnderHeader(header.Value, firstData);

        string[]? commentedNames = FindNamesInComment(rows[firstData]);
        if (commentedNames is null && context.Options.HasHeader == true)
            return UnderHeader(firstData, firstData);
        return StartingAt(top, commentedNames);
    }

    /// <summary>Without a column of numbers, nothing sets data apart from the rows above it.</summary>
    private int? FindFirstRowLikeData()
    {
        if (profile.NumberColumns == 0)
            return null;

        for (int index = 0; index < rows.Count; index++)
        {
            if (profile.LooksLikeData(rows[index]) || rules.IsDataWithGaps(index))
                return index;
        }

        return null;
    }

    /// <summary>
    /// Among the rows before <paramref name="end"/>, the first full one in the last paragraph that has one.
    /// If no data follows them, these rows may be data with blank lines in it, so they count as one paragraph.
    /// </summary>
    private int? FindFullRow(int end)
    {
        bool dataFollows = end < rows.Count;
        int? found = null;
        bool paragraphHasOne = false;
        for (int index = 0; index < end; index++)
        {
            if (dataFollows && rows[index].FollowsBlank)
                paragraphHasOne = false;

            if (!paragraphHasOne && IsFull(rows[index]))
            {
                found = index;
                paragraphHasOne = true;
            }
        }

        return found;
    }

    /// <summary>Whether a row could name every column, as a title cannot.</summary>
    private bool IsFull(SampleRow row)
    {
        bool isSentence = records.IsAligned && row.UsedWidth > profile.Width;
        return !isSentence && !row.IsRule && profile.CoversEveryColumn(row);
    }

    /// <summary>The layout of a table whose first row is data.</summary>
    private TableLayout StartingAt(int start, string[]? names)
    {
        NoteTextAbove(start);
        if (names is null && !context.IsOneColumn)
        {
            context.Note(
                "There is no header, so the columns are named x1, x2 and so on. "
                    + "If the first row holds names, use --header."
            );
        }

        return new TableLayout(names, rows[start..], start == 0 ? rows[start].LineWithEmptyRows : rows[start].Line);
    }

    /// <summary>The layout of a table whose first row is its header.</summary>
    private TableLayout UnderHeader(int header, int firstData)
    {
        NoteTextAbove(header);

        int start = header + 1;
        if (start < rows.Count && rows[start].IsRule)
            start++;
        if (start < rows.Count && HoldsUnits(rows[start], isAboveData: start < firstData))
        {
            context.Note(Invariant($"Line {rows[start].Line} has no numbers, and was skipped as a row of units."));
            start++;
        }

        string[] names = rows[header].Cells;
        List<SampleRow> data = rows[start..];
        if (names.Length == profile.Width - 1 && StartWithRowNames(data))
            names = ["", .. names];
        return new TableLayout(names, data, rows[start - 1].NextLine);
    }

    private void NoteTextAbove(int top)
    {
        if (top == 0 || (top == 1 && DeclaresDelimiter(rows[0])))
            return;
        context.Note(Invariant($"The table starts on line {rows[top].Line}. The text above it was skipped."));
    }

    private bool DeclaresDelimiter(SampleRow row) =>
        DelimiterSniffer.Declared(string.Join(records.Delimiter, row.Cells)) is not null;

    /// <summary>NumPy's savetxt writes the header as the last comment before the data.</summary>
    private string[]? FindNamesInComment(SampleRow firstData)
    {
        SampleRow? above = rowsAndComments.FindLast(row => row.Line < firstData.Line);
        if (above is null || !above.IsComment(records, profile.Width) || above.Has(CellKind.Number))
            return null;

        string[] cells = above.Cells;
        bool hashStandsAlone = records.IsAligned && cells[0] == "#";
        string[] names = hashStandsAlone ? cells[1..] : [FirstName(cells), .. cells[1..]];
        return names.Length == profile.Width && profile.Width > 1 ? names : null;
    }

    /// <summary>The # belongs to the name if an option or the model says so, or if it plainly means a number.</summary>
    private string FirstName(string[] cells)
    {
        string first = cells[0];
        bool isKnown = new NameIndex([.. context.KnownNames()]).Find(first) >= 0;
        bool meansNumber =
            first.StartsWith("# of ", StringComparison.OrdinalIgnoreCase) || cells[1..].Any(cell => cell is ['#', ..]);
        return isKnown || meansNumber ? first : first.TrimStart('#', ' ');
    }

    /// <summary>
    /// Units are text over the numbers. Where that may be one mistake in a row of data, the rest must be gaps.
    /// </summary>
    private bool HoldsUnits(SampleRow row, bool isAboveData)
    {
        // A dash is the unit of a pure number, unless the data too has it for a gap.
        bool isDashes = row.FilledCells > 1 && row.Cells.All(cell => cell is "" or "-");
        if (isDashes && rows.Count(other => other.Cells.Contains("-")) == 1)
            return rows[^1] != row;

        int texts = profile.CountInNumberColumns(row, CellKind.Text);
        if (texts == 0 || row.UsedWidth > profile.Width || !row.Cells.All(CouldBeUnit))
            return false;

        bool hasNoOtherValue = profile.Width > 1 && row.CellsOf(CellKind.Text).Count() == texts;
        return hasNoOtherValue || (isAboveData && profile.NumberColumns > 1);
    }

    /// <summary>A unit's first digit follows a letter, as in m2. Neither 5kg nor an error like #REF! is one.</summary>
    private static bool CouldBeUnit(string cell)
    {
        if (cell.StartsWith('#'))
            return false;

        int firstDigit = cell.AsSpan().IndexOfAnyInRange('0', '9');
        return firstDigit < 0 || (firstDigit > 0 && char.IsLetter(cell[firstDigit - 1]));
    }

    /// <summary>R's write.table gives the column of row names no place in the header.</summary>
    private bool StartWithRowNames(List<SampleRow> data)
    {
        bool fillEveryColumn = profile.Kinds[^1] != CellKind.Empty && data.All(row => row.Width == profile.Width);
        bool startDifferently = data.DistinctBy(row => row.Cells[0]).Count() == data.Count;
        if (!fillEveryColumn || !startDifferently)
            return false;

        bool startWithText = data.All(row => row.StartsQuoted || row.Kinds[0] == CellKind.Text);
        return startWithText || StartWithRowNumbers(data);
    }

    /// <summary>A subset of rows has gaps in its numbers, and a shuffled one has them in any order.</summary>
    private static bool StartWithRowNumbers(List<SampleRow> data)
    {
        // In fewer rows, the integers of a true column may well all differ.
        const int FewestShuffledRows = 5;

        long[] numbers = [.. data.Select(row => LineReader.TryParseCount(row.Cells[0], out long number) ? number : -1)];
        return !numbers.Contains(-1) && (data.Count >= FewestShuffledRows || numbers.Order().SequenceEqual(numbers));
    }
}
