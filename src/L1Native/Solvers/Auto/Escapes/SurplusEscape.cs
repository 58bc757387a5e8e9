namespace L1Native;

/// <summary>
/// Sheds entries from a support that outnumbers the rows. Its columns are dependent, so some directions leave every
/// prediction as it is. The penalty's slope along them may be under the tolerance, and yet gain much where the entries
/// are large. Each is followed downhill until an entry reaches a kink, as the simplex method would.
/// </summary>
internal sealed class SurplusEscape(SolveState state, CompositeObjective objective)
{
    /// <summary>The elimination costs the cube of the rows, which beyond this could outweigh the whole solve.</summary>
    private const int MostRows = 1024;

    /// <summary>Keeps the support's columns within 32 MB.</summary>
    private const long MostEntries = 1 << 22;

    /// <summary>What is left of a row counts as rounding once it is under this share of the row's first size.</summary>
    private const double LeastPivotShare = 1e-10;

    private int[] support = [];

    /// <summary>
    /// Aims at a point with a smaller support and a lower objective, and returns whether there is one.
    /// </summary>
    public bool TryAim()
    {
        int rows = objective.Losses.Count;
        bool needsNoMoreThanRows = !objective.Penalty.Smooth.IsPresent && objective.Penalty.Groups is null;
        if (!needsNoMoreThanRows || !objective.Rows.SumsAreLocal || rows > MostRows)
            return false;

        int count = objective.Penalty.ListSupport(objective.X, margin: 0, state.Indices);
        if (count <= rows || (long)count * rows > MostEntries)
            return false;

        support = state.Indices[..count];
        double[] point = new double[count];
        Vectors.Gather(support, objective.X, point);
        Descend(point, new Tableau(ReadRows(), LeastPivotShare));

        for (int k = 0; k < count; k++)
            point[k] -= objective.X[support[k]];
        Vectors.Scatter(support, point, objective.Direction);
        objective.Aim();
        return objective.IsAboveNoise(objective.Gain(1), step: 1);
    }

    private double[][] ReadRows()
    {
        ColumnSubset columns = objective.NewSubset(support.Length);
        columns.Select(support);

        double[] unit = new double[objective.Losses.Count];
        double[][] rows = new double[unit.Length][];
        for (int i = 0; i < rows.Length; i++)
        {
            rows[i] = new double[support.Length];
            unit[i] = 1;
            columns.ApplyAdjoint(unit, rows[i]);
            unit[i] = 0;
        }

        return rows;
    }

    /// <summary>
    /// Each column outside the basis gives one direction. The entry that it takes to a kink never moves again.
    /// </summary>
    private void Descend(double[] point, Tableau tableau)
    {
        PenaltyTerms penalty = objective.Penalty.Terms;
        double[] direction = new double[point.Length];
        foreach (int surplus in tableau.ListDependentColumns())
        {
            tableau.WriteNullVector(surplus, direction);
            double slope = 0;
            for (int k = 0; k < point.Length; k++)
                slope += penalty.Slope(support[k], point[k]) * direction[k];
            Vectors.Scale(slope > 0 ? -1 : 1, direction, direction);

            (int leaver, double step) = FirstKink(point, direction);
            if (leaver < 0)
                continue;

            double kink = penalty.NextKink(support[leaver], point[leaver], direction[leaver]);
            Vectors.AddScaled(step, direction, point);
            point[leaver] = kink;
            tableau.Exchange(leaver, surplus);
        }
    }

    private (int Position, double Step) FirstKink(double[] point, double[] direction)
    {
        PenaltyTerms penalty = objective.Penalty.Terms;
        (int Position, double Step) first = (-1, double.PositiveInfinity);
        for (int k = 0; k < point.Length; k++)
        {
            double step = penalty.StepToKink(support[k], point[k], direction[k]);
            if (step < first.Step)
                first = (k, step);
        }

        return first;
    }
}
