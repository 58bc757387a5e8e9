namespace L1Native.IO;

/// <summary>
/// Refuses a table with one message for all its problems: stray texts among numbers, gaps, and columns of text that are
/// not categories. The message ends with the options that settle them.
/// </summary>
internal sealed class TableReview(TableData data, RowFilter filter)
{
    /// <summary>
    /// Far more columns than a real table has problems with. It keeps a broken file's message finite.
    /// </summary>
    private const int MostNamedColumns = 200;

    /// <summary>Further columns are named without their causes.</summary>
    private const int MostExplainedColumns = 12;

    private readonly ReadContext context = data.Context;

    public void Run()
    {
        // Clean numbers skip the search, whose compiling would be a good part of a small file's time.
        if (data.Strays.Count > 0 || !data.Gaps.IsEmpty || !data.IsAllNumbers)
            RefuseProblems();
        new RowNotes(data, filter).Write();
        if (data.Plan.Columns.Units is not null || context.Saved is not null)
            ColumnNotes.NoteUnits(data);
        if (context.IsTraining)
            ColumnNotes.Write(data, filter);
    }

    private void RefuseProblems()
    {
        List<Problem> misfits =
        [
            .. FindMisfits().OrderBy(problem => problem.Cell.Row).ThenBy(problem => problem.Column),
        ];
        HashSet<int> misfitColumns = [.. misfits.Select(problem => problem.Column)];
        List<ColumnGaps> gaps =
            context.Missing == MissingValues.Refuse
                ? [.. data.Gaps.Columns.Where(gaps => !misfitColumns.Contains(gaps.Column))]
                : [];

        if (misfits.Count + gaps.Count > 0)
            throw Refusal(misfits, gaps);
    }

    /// <summary>The columns whose values are not what their use needs.</summary>
    private IEnumerable<Problem> FindMisfits()
    {
        foreach ((int column, StrayCell stray) in data.Strays)
            yield return new Problem(column, stray);

        HashSet<int> guessed = [.. data.Plan.GuessedCategorical];
        foreach (int column in data.Plan.Categorical.Except(data.Strays.Keys))
        {
            if (CheckCategories(column, isGuessed: guessed.Contains(column)) is { } cell)
                yield return new Problem(column, cell);
        }
    }

    /// <summary>
    /// A fit on identifiers or dates would look fine and be wrong. Declared categories are not questioned.
    /// </summary>
    private StrayCell? CheckCategories(int column, bool isGuessed)
    {
        ValueColumn values = data.ValuesOf(column);
        string reference = data.Plan.Columns.Reference(column);
        string ignore = data.Plan.NamedInFormula.Contains(column)
            ? $"Take the column out of every term, as (. - {FormulaTokens.Spell(data.NameOf(column))})^2 does"
            : $"Leave the column out with {Wording.Option("--ignore", reference)}";
        if (values.HasOverflowed)
        {
            string cause = Invariant(
                $"it has more than {Limits.Categories} different values: too many for categories."
            );
            return new StrayCell(Row: 0, cause, context.IsTraining ? $"{ignore}." : "");
        }

        // With no row left, the rows that were dropped still show what else is wrong.
        RowFilter judged = filter.Kept > 0 ? filter : new RowFilter(data.Rows);
        if (!isGuessed || new CategoryRules(values, judged, context.Purpose).FindMisfit() is not { } misfit)
            return null;

        string advice = $"{ignore}, or code it with {Wording.Option("--categorical", reference)}.";
        return new StrayCell(Array.IndexOf(values.Values, misfit.Code), misfit.Cause, advice);
    }

    private DataFileException Refusal(List<Problem> misfits, List<ColumnGaps> gaps)
    {
        Problem first = misfits.Count > 0 ? misfits[0] : FirstGap(gaps);
        string offer = DateAdvice.Offer(data, misfits.ConvertAll(problem => problem.Column));
        if (misfits.Count + gaps.Count == 1)
            return data.Fault(first.Cell.Row, first.Column, Join(first.Cell.Cause, first.Cell.Advice, offer));

        // A problem that no option settles keeps its own advice.
        string cause = misfits.Count > 0 ? Explain(first) : first.Cell.Cause;
        string[] parts =
        [
            cause,
            .. ExplainOthers(misfits),
            ListGaps(gaps),
            ListIdentifiers(misfits),
            offer,
            Remedy(misfits, gaps),
        ];
        return data.Fault(first.Cell.Row, first.Column, Join(parts));
    }

    private static string Join(params string[] parts) => string.Join(' ', parts.Where(part => part.Length > 0));

    private Problem FirstGap(List<ColumnGaps> gaps)
    {
        ColumnGaps first = gaps.MinBy(column => column.Rows[0])!;
        string advice =
            first.Rows.Count == filter.Kept && data.NameToIgnore(first.Column) is { } name
                ? $"The whole column is empty: leave it out with {Wording.Option("--ignore", name)}."
                : context.AdviceOnGaps;
        return new Problem(first.Column, new StrayCell(first.Rows[0], "the value is missing.", advice));
    }

    private string Explain(Problem problem) =>
        data.NameToIgnore(problem.Column) is null
            ? $"{problem.Cell.Cause} {problem.Cell.Advice}".TrimEnd()
            : problem.Cell.Cause;

    private IEnumerable<string> ExplainOthers(List<Problem> misfits)
    {
        foreach (Problem problem in misfits.Take(MostExplainedColumns).Skip(1))
        {
            string place = Wording.Place(data.Lines, problem.Cell.Row);
            yield return $"In {Wording.Quote(data.NameOf(problem.Column))}, {place}, {Explain(problem)}";
        }

        string[] unexplained =
        [
            .. misfits.Skip(MostExplainedColumns).Select(problem => Wording.Quote(data.NameOf(problem.Column))),
        ];
        if (unexplained.Length > 0)
            yield return $"There are such problems in {Listed(unexplained)} too.";
    }

    private string ListGaps(List<ColumnGaps> gaps) =>
        gaps.Count == 0 ? "" : $"Values are missing in {Listed([.. gaps.Select(data.DescribeGaps)])}.";

    private string ListIdentifiers(List<Problem> misfits)
    {
        if (!context.IsTraining)
            return "";

        IEnumerable<int> columns = ColumnNotes
            .LikelyIdentifiers(data)
            .Except(misfits.Select(problem => problem.Column));
        string[] names = [.. columns.Select(data.NameOf)];
        return names.Length == 0 ? "" : $"Judged by name, {Wording.List(names)} may be best left out too.";
    }

    /// <summary>The options come last and without a full stop, so that they can be pasted.</summary>
    private string Remedy(List<Problem> misfits, List<ColumnGaps> gaps)
    {
        if (!context.IsTraining)
            return gaps.Count > 0 ? context.AdviceOnGaps : "";

        string[] ignored =
        [
            .. misfits.Select(problem => problem.Column).Order().Select(data.NameToIgnore).OfType<string>(),
        ];
        var alternatives = new List<string>();
        var options = new List<string>();
        if (ignored.Length > 0)
        {
            alternatives.Add("A mistyped cell is better corrected, and --categorical codes a column as it is.");
            options.Add(Wording.Option("--ignore", [.. ignored.Take(MostNamedColumns)]));
        }

        if (gaps.Count > 0)
        {
            alternatives.Add("--missing drop leaves out the rows with gaps.");
            options.Add("--missing impute");
        }

        return options.Count == 0
            ? ""
            : $"{string.Join(' ', alternatives)} Otherwise, add: {string.Join(' ', options)}";
    }

    private static string Listed(string[] items)
    {
        string shown = string.Join(", ", items.Take(MostNamedColumns));
        return items.Length > MostNamedColumns
            ? Invariant($"{shown} and {items.Length - MostNamedColumns} more")
            : shown;
    }

    private sealed record Problem(int Column, StrayCell Cell);
}
