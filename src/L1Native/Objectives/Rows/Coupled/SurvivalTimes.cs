namespace L1Native;

/// <summary>How long each row was followed, and whether that ended in an event or was censored.</summary>
internal sealed record SurvivalTimes(double[] Times, bool[] IsEvent)
{
    /// <summary>
    /// Neighbours within this share of the mean distinct time are tied. It is R's: the root of 2^-52.
    /// </summary>
    private const double TieTolerance = 1.0 / (1 << 26);

    /// <summary>From the form that scores and checkpoints take, where a censored time has a minus sign.</summary>
    public static SurvivalTimes FromSigned(ReadOnlySpan<double> signed)
    {
        double[] values = signed.ToArray();
        return new(Array.ConvertAll(values, Math.Abs), Array.ConvertAll(values, double.IsPositive));
    }

    /// <summary>The reverse of <see cref="FromSigned"/>, for one row.</summary>
    public double Signed(int row) => double.CopySign(Times[row], IsEvent[row] ? 1 : -1);

    /// <summary>
    /// Ties the times that differ only by rounding, as those from subtracting dates do. Their order would otherwise be
    /// chance, and would decide who is at risk. Each run of such neighbours takes its earliest time.
    /// </summary>
    public SurvivalTimes WithExactTies(ReadOnlySpan<double> weights)
    {
        int[] rows = new int[Times.Length];
        rows = rows[..Vectors.ListNonzeros(weights, rows)];
        double[] sorted = Array.ConvertAll(rows, row => Times[row]);
        Array.Sort(sorted, rows);

        double[] tied = [.. Times];
        double widestTie = TieTolerance * MeanOfDistinct(sorted);
        for (int k = 1; k < rows.Length; k++)
        {
            if (sorted[k] - sorted[k - 1] <= widestTie)
                tied[rows[k]] = tied[rows[k - 1]];
        }
        return this with { Times = tied };
    }

    /// <summary>
    /// Lists the rows from the latest to the earliest. At one time, the censored come before the events.
    /// </summary>
    public int[] SortLatestFirst()
    {
        // Doubles without their signs are in the same order as their bits.
        ulong Key(int row) => ~((BitConverter.DoubleToUInt64Bits(Times[row]) << 1) | (IsEvent[row] ? 0u : 1));

        int[] order = Identity.Order(Times.Length).ToArray();
        Array.Sort(Array.ConvertAll(order, Key), order);
        return order;
    }

    private static double MeanOfDistinct(ReadOnlySpan<double> sorted)
    {
        double mean = 0;
        int count = 0;
        for (int k = 0; k < sorted.Length; k++)
        {
            if (k > 0 && sorted[k] == sorted[k - 1])
                continue;

            count++;
            mean += (sorted[k] - mean) / count;
        }
        return mean;
    }
}
