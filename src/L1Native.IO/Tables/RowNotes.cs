namespace L1Native.IO;

/// <summary>Tells the user of rows that were read as data, and whose values suggest that they are not.</summary>
internal sealed class RowNotes(TableData data, RowFilter filter)
{
    private readonly ReadContext context = data.Context;

    public void Write()
    {
        NoteClosingSum();
        if (context.Saved is not null && context.Missing == MissingValues.Impute)
            NoteRowsWithoutValues();
    }

    /// <summary>A total may have any name or none, but its target gives it away.</summary>
    private void NoteClosingSum()
    {
        // Totals are often rounded, and a few counts may add up by chance.
        const double Tolerance = 1e-4;
        const int FewestTerms = 5;

        double[] targets = data.Target is { IsText: false } target && !context.IsOneColumn ? target.Values : [];
        double sum = 0;
        int terms = 0;
        int last = -1;
        for (int row = 0; row < targets.Length; row++)
        {
            if (!filter.Keeps(row) || double.IsNaN(targets[row]))
                continue;

            sum += last < 0 ? 0 : targets[last];
            terms += targets[row] == 0 ? 0 : 1;
            last = row;
        }

        if (terms > FewestTerms && Math.Abs(targets[last] - sum) < Tolerance * Math.Abs(sum))
        {
            string place = Wording.Place(data.Lines, last);
            context.Note($"The target in {place} is the sum of those above it. If that row is a total, delete it.");
        }
    }

    /// <summary>Such a row is often a footnote or a subheading, whose prediction means nothing.</summary>
    private void NoteRowsWithoutValues()
    {
        List<int> needed = data.Plan.Features.FindAll(column => column != TablePlan.None);
        if (needed.Count == 0)
            return;

        var rows = new SortedSet<int>(data.Gaps.RowsOf(needed[0]));
        foreach (int column in needed.Skip(1))
            rows.IntersectWith(data.Gaps.RowsOf(column));
        rows.UnionWith(data.EmptyRows);
        rows.RemoveWhere(row => !filter.Keeps(row));
        if (rows.Count > 0)
        {
            context.Note(
                $"In {Wording.Count(rows.Count, "row")}, from {Wording.Place(data.Lines, rows.Min)}, every column that "
                    + "the model uses has a gap. If that is no data, ignore its prediction."
            );
        }
    }
}
