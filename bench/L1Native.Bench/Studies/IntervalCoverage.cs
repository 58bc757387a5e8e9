namespace L1Native.Bench.Studies;

/// <summary>How often the holdout's intervals contain the true coefficients.</summary>
/// <param name="Share">The share of the intervals that do.</param>
/// <param name="Intervals">Their number.</param>
/// <param name="Refused">The share of the studies that got none.</param>
public readonly record struct Coverage(double Share, int Intervals, double Refused);

/// <summary>
/// Runs whole studies on simulated data: a default fit to half of the rows, and intervals from the other half.
/// </summary>
public static class IntervalCoverage
{
    /// <summary>Every family's coverage must lie within this of 95%.</summary>
    public const double Allowance = 0.03;

    private const double Nominal = 0.95;

    public static int Print(Effort effort)
    {
        var table = Table.Saved(
            "coverage",
            effort,
            "Family | Held-out rows | Intervals | Covered, % | Studies refused"
        );
        bool metTarget = true;
        foreach (string family in SimulatedStudy.Families)
        {
            foreach (int rows in effort.Pick<int[]>(quick: [400], full: [300, 2000]))
            {
                Coverage found = Measure(family, rows, studies: effort.Pick(quick: 100, full: 500));
                table.Row(family, rows / 2, found.Intervals, 100 * found.Share, new Percent(found.Refused));
                metTarget &= Math.Abs(found.Share - Nominal) <= Allowance;
            }
        }
        return metTarget ? ExitCode.Passed : ExitCode.Failed;
    }

    /// <summary>
    /// A study that leaves out a true feature has another target than the true coefficients, and is passed over.
    /// </summary>
    public static Coverage Measure(string family, int rows, int studies)
    {
        bool[][] results =
        [
            .. ParallelEnumerable
                .Range(1, studies)
                .Select(seed => Run(new SimulatedStudy(family, rows, seed)))
                .OfType<bool[]>(),
        ];
        bool[] covers = [.. results.SelectMany(result => result)];
        double refused = results.Average(result => result.Length == 0 ? 1.0 : 0);
        return new Coverage((double)covers.Count(covered => covered) / covers.Length, covers.Length, refused);
    }

    private static bool[]? Run(SimulatedStudy study)
    {
        FitResult fit = Lasso.Fit(study.X, study.Y, study.Options with { Holdout = 0.5, Threads = 1 });
        bool IsKept(int column) =>
            Enumerable
                .Range(0, fit.Model.Intercepts.Length)
                .Any(place => fit.Model.Coefficients[place * fit.Model.Columns + column] != 0);
        if (!Enumerable.Range(0, SimulatedStudy.TrueFeatures).All(IsKept))
            return null;

        bool Covers(CoefficientInterval interval)
        {
            double truth = study.TrueCoefficient(interval.Column, interval.ClassPlace);
            return interval.Low <= truth && truth <= interval.High;
        }
        return [.. fit.Holdout!.Intervals.Select(Covers)];
    }
}
