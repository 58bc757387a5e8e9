namespace L1Native;

/// <summary>
/// A column whose largest cell dwarfs many of its others, as a fill value such as 1e20 does. Those others are then lost
/// in the rounding of any product with it, although they may decide the answer.
/// </summary>
/// <param name="Place">Its place in the list that was searched.</param>
/// <param name="Size">The size of that cell, as the solver sees it.</param>
internal sealed record FarColumn(int Place, double Size)
{
    /// <summary>Cells under this share of the largest barely move when a step moves that by 1.</summary>
    public const double HiddenFromSteps = 1e-5;

    /// <summary>Cells under this share barely show in a product's own digits.</summary>
    public const double HiddenFromProducts = 1e-10;

    /// <summary>A few cells are tiny by chance, so this share of the nonzeros must be.</summary>
    private const double LeastHiddenShare = 0.05;

    /// <summary>Searches some of an objective's columns. One that is known only by its products has none.</summary>
    public static List<FarColumn> Among(CompositeObjective objective, List<int> columns, double hiddenShare)
    {
        ILinearOperator block = (objective.Operator as StackedOperator)?.Block ?? objective.Operator;
        if (ColumnSubset.MatrixOf(block) is not MatrixOperator matrix)
            return [];

        ColumnTerm TermAt(int place) =>
            block is OperatorView view ? view.Terms[columns[place] % view.Columns] : new(columns[place], 0, 1);

        var found = new List<FarColumn>();
        int[] places = [.. Enumerable.Range(0, columns.Count).Where(place => TermAt(place).IsStored)];
        foreach (
            (int place, double[] entries) in places.Zip(
                matrix.ReadColumns(places.Select(place => TermAt(place).Source))
            )
        )
        {
            if (FindFarCell(objective, entries, hiddenShare) is double largest)
                found.Add(new FarColumn(place, largest * Math.Abs(TermAt(place).Scale)));
        }

        return found;
    }

    /// <summary>The largest size in a column, if it hides others. It overwrites the entries.</summary>
    private static double? FindFarCell(CompositeObjective objective, double[] entries, double hiddenShare)
    {
        double[] weights = objective.Losses.Weights;
        for (int row = 0; row < entries.Length; row++)
            entries[row] = weights[row] > 0 ? Math.Abs(entries[row]) : 0;

        double largest = Vectors.MaxAbs(entries);
        objective.Rows.Largest(new Span<double>(ref largest));
        double limit = hiddenShare * largest;
        double hidden = objective.Rows.Total(entries.Count(size => size > 0 && size < limit));
        double nonzeros = objective.Rows.Total(Vectors.CountNonzeros(entries));
        return hidden > LeastHiddenShare * nonzeros ? largest : null;
    }
}
