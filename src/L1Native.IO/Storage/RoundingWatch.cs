namespace L1Native.IO;

/// <summary>
/// Finds the columns whose differences float32 cannot hold, such as timestamps that are seconds apart.
/// </summary>
/// <param name="columns">The number of columns of numbers.</param>
/// <param name="rowsOfColumn">The length of a column if the numbers come column by column, and else null.</param>
internal sealed class RoundingWatch(int columns, int? rowsOfColumn = null)
{
    /// <summary>An error above this share of a column's range changes a fit's leading digits.</summary>
    private const double LargestHarmlessShare = 1e-3;

    /// <summary>Beyond about so many rows, only a sample is watched, which keeps the cost out of sight.</summary>
    private const int RowsWatchedInFull = 1024;

    private const int LeastSampleStride = 31;

    private readonly Spread[] spreads = [.. Enumerable.Repeat(Spread.Empty, columns)];
    private readonly int sampleStride = StrideThroughEveryColumn(columns);
    private long entriesSeen;
    private long nextEntry;

    /// <summary>Takes the next numbers, in the order of the file.</summary>
    public void Watch(ReadOnlySpan<double> numbers)
    {
        long end = entriesSeen + numbers.Length;
        while (nextEntry < end)
        {
            long column = rowsOfColumn is { } rows ? nextEntry / rows : nextEntry % columns;
            spreads[column].Include(numbers[(int)(nextEntry - entriesSeen)]);

            long rowsKnown = rowsOfColumn ?? nextEntry / columns;
            nextEntry += rowsKnown <= RowsWatchedInFull ? 1 : sampleStride;
        }

        entriesSeen = end;
    }

    /// <param name="context">Takes the note.</param>
    /// <param name="nameOf">A column's name, or null if it is not a feature after all.</param>
    public void NoteLosses(ReadContext context, Func<int, string?> nameOf)
    {
        IEnumerable<int> damaged = Enumerable.Range(0, columns).Where(column => spreads[column].IsDamaged);
        string[] names = [.. damaged.Select(nameOf).OfType<string>()];
        if (names.Length == 0)
            return;

        context.Note(
            $"--float32 rounds away much of the variation in {Wording.List(names)}, so the fit may be wrong. "
                + "Leave out --float32, or subtract a typical value from such a column."
        );
    }

    private static int StrideThroughEveryColumn(int columns)
    {
        int stride = LeastSampleStride;
        while (columns > 0 && System.Numerics.BigInteger.GreatestCommonDivisor(stride, columns) > 1)
            stride++;
        return stride;
    }

    private record struct Spread(double Least, double Greatest, double LargestError)
    {
        public static Spread Empty => new(double.PositiveInfinity, double.NegativeInfinity, 0);

        public readonly bool IsDamaged => Greatest > Least && LargestError > LargestHarmlessShare * (Greatest - Least);

        public void Include(double value)
        {
            if (double.IsNaN(value))
                return;

            Least = Math.Min(Least, value);
            Greatest = Math.Max(Greatest, value);
            LargestError = Math.Max(LargestError, Math.Abs(value - (float)value));
        }
    }
}
