using System.Numerics;

namespace L1Native.IO;

/// <summary>A column of a matrix under construction, in which NaN is a gap.</summary>
/// <param name="Values">The stored entries.</param>
/// <param name="Rows">An array that holds the row of each, or null if the column is dense.</param>
/// <param name="FirstEntry">Where the column starts in that array.</param>
internal readonly record struct StoredColumn<T>(Memory<T> Values, int[]? Rows = null, int FirstEntry = 0)
{
    public int RowOf(int entry) => Rows is null ? entry : Rows[FirstEntry + entry];
}

/// <summary>What is needed for the mean of a column's values, in a form that adds up across shards.</summary>
internal readonly record struct ColumnTally(double Sum, double Weight, double Least, double Greatest, long Gaps)
{
    public static ColumnTally Empty => new(0, 0, double.PositiveInfinity, double.NegativeInfinity, 0);

    /// <summary>
    /// It is 0 for a column without values. The clamp keeps a constant column constant, where rounding would make a
    /// second marker of it.
    /// </summary>
    public double Mean => Weight > 0 && Least <= Greatest ? Math.Clamp(Sum / Weight, Least, Greatest) : 0;

    /// <param name="column">The column.</param>
    /// <param name="weights">A weight for each row.</param>
    /// <param name="totalWeight">Their sum, by which the zeros that a sparse column leaves out are counted.</param>
    public static ColumnTally Of<T>(StoredColumn<T> column, ReadOnlySpan<double> weights, double totalWeight)
        where T : unmanaged, INumberBase<T>
    {
        ReadOnlySpan<T> values = column.Values.Span;
        bool leavesOutZeros = values.Length < weights.Length;
        double least = leavesOutZeros ? 0 : double.PositiveInfinity;
        double greatest = leavesOutZeros ? 0 : double.NegativeInfinity;
        double sum = 0;
        double gapWeight = 0;
        long gaps = 0;
        for (int entry = 0; entry < values.Length; entry++)
        {
            double value = double.CreateTruncating(values[entry]);
            double weight = weights[column.RowOf(entry)];
            if (double.IsNaN(value))
            {
                gapWeight += weight;
                gaps++;
                continue;
            }

            sum += weight * value;
            least = Math.Min(least, value);
            greatest = Math.Max(greatest, value);
        }

        return new ColumnTally(sum, totalWeight - gapWeight, least, greatest, gaps);
    }

    public ColumnTally Plus(ColumnTally other) =>
        new(
            Sum + other.Sum,
            Weight + other.Weight,
            Math.Min(Least, other.Least),
            Math.Max(Greatest, other.Greatest),
            Gaps + other.Gaps
        );
}
