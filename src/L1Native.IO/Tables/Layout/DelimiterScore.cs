namespace L1Native.IO;

/// <summary>
/// Says how much rows look like a table. A good delimiter gives rows of one width from the header down,
/// and leaves the most characters in cells that are numbers.
/// </summary>
internal static class DelimiterScore
{
    /// <summary>Added to the characters in a row's numbers, so that a table of text alone scores above zero.</summary>
    private const double CreditForAnyRow = 0.5;

    // Each sign of a wrong delimiter scales the score down. Neither rules it out, in case no other does better.
    private const double MisfitHeaderFactor = 0.1;
    private const double UnsplitCellFactor = 0.02;

    /// <summary>Scores rows without comments, of which at least one has the given width.</summary>
    public static double Of(List<SampleRow> rows, int width, Records records)
    {
        int start = rows.FindIndex(row => row.Width == width);
        List<SampleRow> fitting = rows.FindAll(row => row.Width == width);
        double fittingShare = (double)fitting.Count / (rows.Count - start);
        double numberCharactersPerRow = CountNumberCharacters(fitting) / fitting.Count;

        double score = fittingShare * fittingShare * (numberCharactersPerRow + CreditForAnyRow);
        if (HasMisfitHeader(rows, start))
            score *= MisfitHeaderFactor;
        if (records.IsAligned && rows.Exists(HasUnsplitCell))
            score *= UnsplitCellFactor;
        return score;
    }

    private static double CountNumberCharacters(List<SampleRow> rows)
    {
        double count = 0;
        foreach (SampleRow row in rows)
        {
            foreach (string number in row.CellsOf(CellKind.Number))
                count += number.Length;
        }

        return count;
    }

    /// <summary>
    /// Whether the table starts with numbers, right under a row that is not split or has quite another width.
    /// A difference of one is fine, because a header may leave out the column of row names.
    /// </summary>
    private static bool HasMisfitHeader(List<SampleRow> rows, int start)
    {
        SampleRow first = rows[start];
        if (start == 0 || first.FollowsBlank || !first.Has(CellKind.Number))
            return false;

        SampleRow above = rows[start - 1];
        return above.Width == 1 || Math.Abs(above.Width - first.Width) > 1;
    }

    /// <summary>Whether a text has another delimiter inside. At its end, that may be mere punctuation.</summary>
    private static bool HasUnsplitCell(SampleRow row) =>
        row.CellsOf(CellKind.Text).Any(cell => cell.AsSpan(..^1).ContainsAny(",;|"));
}
