namespace L1Native;

/// <summary>
/// The few values that lie far outside the rest of their column, as fill values and slips of the finger do. Such a
/// value hides its column from a fit, or decides the fit if it is a target. Under MPI, each process judges its own
/// rows.
/// </summary>
internal sealed class FarValues(FitJob job)
{
    /// <summary>
    /// The bulk of a column lies within this many deviations of its mean, so it has most of the rows.
    /// </summary>
    private const double BulkDeviations = 3;

    /// <summary>The other values are far if the nearest is this many times the bulk's range away.</summary>
    private const double FarRanges = 10;

    /// <summary>A column with fewer nonzeros records rare events, whose sizes may well differ that much.</summary>
    private const double LeastNonzeroShare = 0.25;

    /// <summary>The quartiles of so many rows clear most columns at once.</summary>
    private const int SampleSize = 32;

    private readonly List<Cell> cells = AmongFeatures(job);

    /// <param name="named">Cells that another warning names.</param>
    public IEnumerable<string> Warn(IEnumerable<Cell> named)
    {
        string places = job.NameCells(cells.Except(named));
        if (places != "")
        {
            yield return $"A value lies far outside the rest of its column, at {places}. "
                + "If it is a mistake or stands for a missing value, correct it: it can hide that column's effect.";
        }

        bool feelsFarTargets = job.Family.IsQuantity && !job.Options.Loss.IsRobust;
        string rows = feelsFarTargets ? job.NameRows(FindRows(job.Targets, job.Weights)) : "";
        if (rows != "")
        {
            yield return $"A target lies far outside the others, at {rows}, and can decide the whole fit. "
                + "Correct it if it is a mistake, or try a robust loss.";
        }
    }

    private static List<Cell> AmongFeatures(FitJob job)
    {
        if (job.Stored is not MatrixOperator matrix)
            return [];

        // A far value in a product is one in a factor, and is named there.
        ReadOnlyMemory<double> factors = job.Options.PenaltyFactors;
        bool IsWorthReading(int column) =>
            (factors.IsEmpty || double.IsFinite(factors.Span[column]))
            && !matrix.Store.IsProduct(column)
            && matrix.Store.EntriesIn(column, matrix.ByColumn) >= LeastNonzeroShare * matrix.Rows;

        int[] columns = [.. Enumerable.Range(0, matrix.Columns).Where(IsWorthReading)];
        var found = new List<Cell>();
        foreach ((int column, double[] entries) in columns.Zip(matrix.ReadColumns(columns)))
        {
            foreach (int row in FindRows(entries, job.Weights))
                found.Add(new Cell(row, column));
        }

        return found;
    }

    private static int[] FindRows(double[] values, double[] weights)
    {
        if (!MayHaveAny(values))
            return [];

        (double mean, double deviation) = Measure(values, weights);
        double lowest = double.PositiveInfinity;
        double highest = double.NegativeInfinity;
        double nearestOther = double.PositiveInfinity;
        for (int row = 0; row < values.Length; row++)
        {
            if (weights[row] == 0)
                continue;

            double distance = Math.Abs(values[row] - mean);
            if (distance > BulkDeviations * deviation)
            {
                nearestOther = Math.Min(nearestOther, distance);
                continue;
            }

            lowest = Math.Min(lowest, values[row]);
            highest = Math.Max(highest, values[row]);
        }

        bool standApart = highest > lowest && nearestOther > FarRanges * (highest - lowest);
        return standApart && double.IsFinite(nearestOther) ? RowsOutside(lowest, highest, values, weights) : [];
    }

    private static bool MayHaveAny(double[] values)
    {
        if (values.Length == 0)
            return false;

        Span<double> sample = stackalloc double[SampleSize];
        for (int k = 0; k < SampleSize; k++)
            sample[k] = values[(long)k * values.Length / SampleSize];
        sample.Sort();

        double lowerQuartile = sample[SampleSize / 4];
        double upperQuartile = sample[3 * SampleSize / 4];
        double reach = Vectors.MaxAbs(values) + Math.Abs(lowerQuartile);
        return reach > FarRanges * (upperQuartile - lowerQuartile)
            && Vectors.CountNonzeros(values) >= LeastNonzeroShare * values.Length;
    }

    private static (double Mean, double Deviation) Measure(double[] values, double[] weights)
    {
        double total = Vectors.Sum(weights);
        double mean = Vectors.Dot(values, weights) / total;
        using var centred = new Scratch(values.Length);
        Vectors.Scale(1, values, centred.Span, constant: -mean);
        return (mean, Math.Sqrt(Vectors.Dot(centred.Span, centred.Span, weights) / total));
    }

    private static int[] RowsOutside(double lowest, double highest, double[] values, double[] weights)
    {
        bool IsOutside(int row) => weights[row] > 0 && (values[row] < lowest || values[row] > highest);
        return [.. Enumerable.Range(0, values.Length).Where(IsOutside)];
    }
}
