namespace L1Native.IO;

/// <summary>A line whose first filled cell is a word such as Total.</summary>
internal sealed record NamedTotal(long Line, string Word);

/// <summary>
/// Finds the rows at the foot of a table that are named as totals. A word that the model knows is a category, and
/// one that recurs or has data below it may be.
/// </summary>
internal sealed class ClosingTotals(TableData data)
{
    /// <summary>A total needs at least two rows to sum up.</summary>
    private const int FewestRowsAbove = 2;

    private static readonly HashSet<string> Words = new(
        [
            .. "Total,Totals,Grand Total,Subtotal,Sum,Average,Mean".Split(','),
            .. "Summe,Zwischensumme,Gesamt,Gesamtergebnis,Totale,Totaal,Total general".Split(','),
        ],
        StringComparer.OrdinalIgnoreCase
    );

    private static readonly HashSet<string>.AlternateLookup<ReadOnlySpan<char>> WordSpans = Words.GetAlternateLookup<
        ReadOnlySpan<char>
    >();

    private readonly List<NamedTotal> found = [];

    /// <summary>The word of a cell that names a total, or null.</summary>
    public static string? WordIn(ReadOnlySpan<char> cell) =>
        WordSpans.TryGetValue(cell.TrimEnd(':'), out string? word) ? word : null;

    /// <summary>Chunks must come in the order of the file. One more than there are words shows a repeat.</summary>
    public void Add(List<NamedTotal> totals) => found.AddRange(totals.Take(Words.Count + 1 - found.Count));

    /// <summary>Refuses such rows in a fit. In a prediction, they keep their places and get no values.</summary>
    public void Settle()
    {
        if (found.Count == 0)
            return;

        var categories = new NameIndex([.. data.Context.Saved?.Columns.SelectMany(column => column.Categories) ?? []]);
        if (found.Exists(total => categories.Find(total.Word) >= 0))
            return;

        // Average is a common rating, and such a row would have a fair prediction even if it were an average.
        NamedTotal? sum = found.Find(total => total.Word is not ("Average" or "Mean"));
        bool isPrediction = data.Context.Purpose == Purpose.Prediction;
        if (FindRows() is { } rows && (sum is not null || !isPrediction))
            RefuseOrSetAside(rows);
        else if (sum is not null)
            data.Context.Note(
                Invariant($"Line {sum.Line} is named {sum.Word}, and was read as data. If it is a total, delete it.")
            );
    }

    private void RefuseOrSetAside(List<int> rows)
    {
        const string Looks = "looks like a total or an average of the others";
        if (data.Context.Purpose != Purpose.Prediction)
            throw data.Context.Fault($"the row {Looks}. Delete it, or rename it if it is data.", found[0].Line);

        foreach (int row in rows)
        {
            data.SetAside(row);
            data.Context.Note(Invariant($"Line {data.Lines![row]} {Looks}, so it gets no prediction."));
        }
    }

    /// <summary>Null unless only rows without numbers, such as footnotes, stand between and below them.</summary>
    private List<int>? FindRows()
    {
        if (found.DistinctBy(total => total.Word).Count() < found.Count)
            return null;

        var rows = new List<int>();
        for (int row = data.Rows - 1; row >= FewestRowsAbove && rows.Count < found.Count; row--)
        {
            if (found.Exists(total => total.Line == data.Lines![row]))
                rows.Insert(0, row);
            else if (!LacksNumbers(row))
                return null;
        }

        return rows.Count == found.Count ? rows : null;
    }

    private bool LacksNumbers(int row)
    {
        if (data.EmptyRows.BinarySearch(row) >= 0)
            return true;

        bool HoldsNumbers(int column) => data.Uses[column].Role is Role.Feature or Role.Number;
        int[] columns = [.. Enumerable.Range(0, data.Uses.Length).Where(HoldsNumbers)];
        return columns.Length > 0 && columns.All(column => data.Gaps.Has(row, column));
    }
}
