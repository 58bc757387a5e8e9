namespace L1Native;

/// <summary>
/// Refits a model's features without a penalty on rows that did not choose them, and gives each coefficient that those
/// rows can tell an interval. Whatever it refuses, it explains in a warning.
/// </summary>
internal sealed class Intervals(FitJob job, List<int> rows, RegressionModel model, List<string> warnings)
{
    /// <summary>With fewer rows, events or rare labels for each parameter, a refit is too erratic to report.</summary>
    private const int LeastUnitsPerParameter = 3;

    /// <summary>The estimates must be exact beside their standard errors, even on millions of rows.</summary>
    private const double Tolerance = 1e-9;

    /// <summary>A warning names this many features at most.</summary>
    private const int MostNames = 5;

    /// <summary>The places of the coefficients that are not 0.</summary>
    private readonly int[] kept = model.Indices.ToArray();

    public List<CoefficientInterval> Find()
    {
        int[] columns = [.. kept.Select(place => place % model.Columns).Distinct().Order()];
        if (columns.Length == 0)
            return [];

        int[] units = NumberUnits();
        if (FindObstacle(columns.Length, units) is string obstacle)
        {
            warnings.Add($"There are no intervals, because {obstacle}.");
            return [];
        }

        var plain = new FitOptions
        {
            Loss = model.Loss,
            Intercept = job.Options.Intercept,
            Tolerance = Tolerance,
        };
        Fitter refit = Fitter.CreateLasso(Design.Of(job.Extract(rows, columns, plain)), model.Loss);
        refit.Solve(lambda: 0);
        var sandwich = new Sandwich(refit, units);

        var intervals = new List<CoefficientInterval>();
        var refused = new List<int>();
        foreach (int place in kept)
        {
            (int output, int column) = Math.DivRem(place, model.Columns);
            if (sandwich.IntervalOf(Array.BinarySearch(columns, column), output, givenColumn: column) is { } interval)
                intervals.Add(interval);
            else
                refused.Add(column);
        }

        if (job.Deadline.HasPassed())
            throw new InterruptedException();
        WarnOf([.. refused.Distinct()]);
        return intervals;
    }

    /// <summary>Numbers what is independent, from 0: the rows' groups, or else the rows themselves.</summary>
    private int[] NumberUnits()
    {
        if (job.Options.FoldScheme != FoldScheme.ByGroup)
            return Identity.Order(rows.Count).ToArray();

        int[] groups = RowLists.Pick(job.Options.FoldIndices, rows);
        int[] distinct = [.. groups.Distinct().Order()];
        return Array.ConvertAll(groups, group => Array.BinarySearch(distinct, group));
    }

    private string? FindObstacle(int features, int[] units)
    {
        if (!model.Loss.IsConvex)
            return $"the {model.Loss.Name} loss is not convex";
        if ((features + 1L) * job.Outputs > ColumnSubset.GramLimit)
            return $"the refit would have more than {ColumnSubset.GramLimit} parameters";

        int UnitsIn(int stratum) =>
            units.Where((_, at) => job.Family.ShareIn(rows[at], stratum) > 0).Distinct().Count();
        int scarcest = job.Family.NeededStrata.Select(needed => UnitsIn(needed.Stratum)).Append(units.Max() + 1).Min();
        int needed = LeastUnitsPerParameter * (features + 1);
        if (scarcest >= needed)
            return null;

        string noun = job.Options.FoldScheme == FoldScheme.ByGroup ? "groups" : "rows";
        string kind = job.Family.NeededStrata.Count() switch
        {
            0 => noun,
            1 => $"{noun} with an event",
            _ => $"{noun} of each label",
        };
        return $"the {features} kept features need at least {needed} held-out {kind}, and there are {scarcest}: "
            + "hold out more, or keep fewer features";
    }

    private void WarnOf(int[] refused)
    {
        if (refused.Length == 0)
            return;

        string names = string.Join(", ", refused.Take(MostNames).Select(column => ModelText.NameOf(model, column)));
        string rest = refused.Length > MostNames ? $" and {refused.Length - MostNames} more" : "";
        warnings.Add(
            $"There is no interval for {names}{rest}. On the held-out rows, each depends on other features, "
                + "varies in too few rows, or has no finite estimate."
        );
    }
}
