using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// Sums and statistics of one number for each row, under weights that sum to 1. Each method takes this rank's rows
/// and answers for those of all ranks, so every rank must call it at the same place.
/// </summary>
internal readonly struct RowStatistics(double[] weights, Ranks ranks)
{
    /// <summary>A smaller size counts as 0, since dividing by it could overflow.</summary>
    public const double LeastDivisor = 1e-300;

    /// <summary>A residual beyond this many deviations is an outlier. Gaussian noise seldom goes so far.</summary>
    public const double OutlierDeviations = 3;

    /// <summary>The median absolute value of a standard normal variable.</summary>
    public const double NormalMedian = 0.6744897501960817;

    /// <summary>
    /// A sum of weights that falls short of a share by this fraction has reached it, but for rounding.
    /// </summary>
    private const double ShareRounding = 1e-12;

    /// <summary>The number of rows that have weight.</summary>
    public double CountWeightedRows() => ranks.Sum(Vectors.CountNonzeros(weights));

    /// <summary>The number of equally weighted rows whose mean would be as precise.</summary>
    public double EffectiveRows() => 1 / ranks.Sum(Vectors.SquaredNorm(weights));

    /// <summary>The plain sum, without the weights.</summary>
    public double Total(ReadOnlySpan<double> values) => ranks.Sum(Vectors.Sum(values));

    /// <summary>The plain inner product, without the weights.</summary>
    public double Dot(ReadOnlySpan<double> x, ReadOnlySpan<double> y) => ranks.Sum(Vectors.Dot(x, y));

    /// <summary>One more than the highest group that any row is in, and at least 1.</summary>
    public int CountGroups(int[] groups)
    {
        int last = 0;
        foreach (int group in groups)
            last = Math.Max(last, group);
        return (int)ranks.Max(last) + 1;
    }

    /// <summary>
    /// Each group's plain sum. A row that is in no group has a negative one, and must have the value 0.
    /// </summary>
    public double[] TotalByGroup(ReadOnlySpan<double> values, int[] groups, int groupCount)
    {
        double[] sums = new double[groupCount];
        for (int i = 0; i < groups.Length; i++)
            sums[Math.Max(0, groups[i])] += values[i];
        ranks.Sum(sums);
        return sums;
    }

    /// <summary>Numbers the rows of some kind across all ranks, given how many of them this rank holds.</summary>
    public (long First, long Total) NumberRows(long own) => ranks.Place(own);

    /// <summary>Completes a table in which each rank has filled in its own rows, and left the others 0.</summary>
    public void GatherRows(Span<double> table) => ranks.Sum(table);

    /// <summary>A second pass mends the first's rounding, so that a constant has exactly its own mean.</summary>
    public double Mean(ReadOnlySpan<double> values)
    {
        double rough = Dot(values, weights);
        using var rest = new Scratch(values.Length);
        Vectors.Scale(1, values, rest.Span, -rough);
        return rough + Dot(rest.Span, weights);
    }

    /// <summary>Works in units of the largest value, so that no square overflows.</summary>
    public double RootMeanSquare(ReadOnlySpan<double> values)
    {
        double largest = LargestMagnitude(values);
        if (largest < LeastDivisor)
            return 0;

        using var scaled = new Scratch(values.Length);
        Vectors.Scale(1 / largest, values, scaled.Span);
        double meanSquare = ranks.Sum(Vectors.Dot(weights, scaled.Span, scaled.Span));
        return largest * Math.Sqrt(meanSquare);
    }

    /// <summary>The root mean square of the differences.</summary>
    public double Distance(ReadOnlySpan<double> x, ReadOnlySpan<double> y)
    {
        using var difference = new Scratch(x.Length);
        Vectors.Subtract(x, y, difference.Span);
        return RootMeanSquare(difference.Span);
    }

    public double Median(ReadOnlySpan<double> values) => Quantile(values, 0.5);

    /// <summary>
    /// The deviation of zero-mean Gaussian noise with the same median magnitude. A second round leaves out the gross
    /// outliers.
    /// </summary>
    public double RobustDeviation(ReadOnlySpan<double> values)
    {
        using var magnitudes = new Scratch(values.Length);
        for (int i = 0; i < values.Length; i++)
            magnitudes.Span[i] = Math.Abs(values[i]);

        double rough = Median(magnitudes.Span) / NormalMedian;
        double cleanShare = ShareUpTo(magnitudes.Span, OutlierDeviations * rough);
        return Quantile(magnitudes.Span, cleanShare / 2) / NormalMedian;
    }

    /// <summary>
    /// The root mean square under Tukey's biweights, which fall to 0 at six robust deviations. A median jumps from row
    /// to row as the values change, and would make a curve of scores ragged.
    /// </summary>
    public double SmoothDeviation(ReadOnlySpan<double> values)
    {
        double reach = 2 * OutlierDeviations * RobustDeviation(values);
        Span<double> sums = [0, 0];
        for (int i = 0; i < values.Length; i++)
        {
            double square = values[i] / reach * (values[i] / reach);
            if (!(square < 1))
                continue;

            double weight = weights[i] * (1 - square) * (1 - square);
            sums[0] += weight * square;
            sums[1] += weight;
        }

        ranks.Sum(sums);
        return sums[1] > 0 ? reach * Math.Sqrt(sums[0] / sums[1]) : 0;
    }

    /// <summary>
    /// Bisects on the doubles themselves, in their order as integers. That takes 64 sums, and no row ever leaves its
    /// rank.
    /// </summary>
    public double Quantile(ReadOnlySpan<double> values, double share)
    {
        double enough = share * (1 - ShareRounding);
        long high = BitConverter.DoubleToInt64Bits(double.MaxValue);
        long low = -high;
        while (low < high)
        {
            long middle = Midpoint(low, high);
            if (ShareUpTo(values, FromOrdinal(middle)) >= enough)
                high = middle;
            else
                low = middle + 1;
        }

        return FromOrdinal(low);
    }

    /// <summary>The mean, rounded down, of two numbers whose sum or difference may overflow.</summary>
    private static long Midpoint(long low, long high) => (low >> 1) + (high >> 1) + (low & high & 1);

    private static double FromOrdinal(long ordinal) =>
        Math.Sign(ordinal) * BitConverter.Int64BitsToDouble(Math.Abs(ordinal));

    /// <summary>The largest magnitude among rows that have weight.</summary>
    private double LargestMagnitude(ReadOnlySpan<double> values) => ranks.Max(Vectors.MaxAbs(values, weights));

    /// <summary>The weight of the rows whose value does not pass a limit.</summary>
    private double ShareUpTo(ReadOnlySpan<double> values, double limit) =>
        ranks.Sum(Simd.Sum(new ShareLoop(values, weights, limit), values.Length));

    private readonly ref struct ShareLoop(ReadOnlySpan<double> values, ReadOnlySpan<double> weights, double limit)
        : ILoop
    {
        private readonly ref double values = ref Simd.Start(values, values.Length);
        private readonly ref double weights = ref Simd.Start(weights, values.Length);

        [MethodImpl(Simd.Inline)]
        public V At<V>(nint i)
            where V : struct, ISimd<V> => V.IfLess(V.Of(limit), V.Load(ref values, i), default, V.Load(ref weights, i));
    }
}
