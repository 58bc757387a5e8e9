namespace L1Native;

/// <summary>How long each row was followed, and whether that ended in an event or was censored.</summary>
internal sealed record SurvivalTimes(double[] Times, bool[] IsEvent)
{
    /// <summary>
    /// Neighbours within this share of the mean distinct time are tied. It is R's: the root of 2^-52.
    /// </summary>
    private const double TieTolerance = 1.0 / (1 << 26);

    /// <summary>The time after which each row is at risk. Empty if all are from the start.</summary>
    public double[] Entries { get; init; } = [];

    /// <summary>Each row's stratum, outside which it is never at risk. Empty if all share one.</summary>
    public int[] Strata { get; init; } = [];

    /// <summary>From the form that scores and checkpoints take, where a censored time has a minus sign.</summary>
    public static SurvivalTimes FromSigned(
        ReadOnlySpan<double> signed,
        ReadOnlySpan<double> entries,
        ReadOnlySpan<int> strata
    )
    {
        double[] values = signed.ToArray();
        return new(Array.ConvertAll(values, Math.Abs), Array.ConvertAll(values, double.IsPositive))
        {
            Entries = entries.ToArray(),
            Strata = strata.ToArray(),
        };
    }

    public double EntryOf(int row) => Entries.Length == 0 ? double.NegativeInfinity : Entries[row];

    public int StratumOf(int row) => Strata.Length == 0 ? 0 : Strata[row];

    /// <summary>Checks the lengths of the entries and strata, and that each row with weight is ever at risk.</summary>
    public void Validate(ReadOnlySpan<double> weights)
    {
        Require.LengthIfGiven(Entries.Length, Times.Length, "The list of entry times");
        Require.LengthIfGiven(Strata.Length, Times.Length, "The list of strata");
        Require.Finite(Entries, "Entry times");
        for (int row = 0; row < Entries.Length; row++)
        {
            if (weights[row] > 0 && Entries[row] >= Times[row])
                throw Require.BadEntry("Entry times", row, Entries[row], "before their rows' times");
        }
    }

    /// <summary>The reverse of <see cref="FromSigned"/>, for one row.</summary>
    public double Signed(int row) => double.CopySign(Times[row], IsEvent[row] ? 1 : -1);

    /// <summary>
    /// Ties the times that differ only by rounding, as those from subtracting dates do. Their order would otherwise be
    /// chance, and would decide who is at risk. Each run of such neighbours takes its earliest time.
    /// </summary>
    public SurvivalTimes WithExactTies(ReadOnlySpan<double> weights)
    {
        Validate(weights);
        int count = Times.Length;
        double[] tied = [.. Times, .. Entries];
        int[] places = new int[tied.Length];
        places = places[..Vectors.ListNonzeros(Entries.Length == 0 ? weights : [.. weights, .. weights], places)];
        double[] sorted = Array.ConvertAll(places, place => tied[place]);
        Array.Sort(sorted, places);

        double widestTie = TieTolerance * MeanOfDistinct(sorted);
        for (int k = 0; k < places.Length; k++)
        {
            // Only an entry can be negative, and no time may follow it below 0.
            if (sorted[k] < 0)
                tied[places[k]] = sorted[k] < -widestTie ? sorted[k] : 0;
            else if (k > 0 && sorted[k] - sorted[k - 1] <= widestTie)
                tied[places[k]] = tied[places[k - 1]];
        }

        // However short a row's stay, it is at risk at its own time.
        double[] times = tied[..count];
        double[] entries = [.. tied[count..].Zip(times, (entry, time) => Math.Min(entry, Math.BitDecrement(time)))];
        return this with { Times = times, Entries = entries };
    }

    /// <summary>
    /// Lists each stratum's rows from the latest to the earliest. At one time, the censored come before the events.
    /// </summary>
    public int[][] SortLatestFirst()
    {
        // Doubles without their signs are in the same order as their bits.
        ulong Key(int row) => ~((BitConverter.DoubleToUInt64Bits(Times[row]) << 1) | (IsEvent[row] ? 0u : 1));

        int[] order = Identity.Order(Times.Length).ToArray();
        Array.Sort(Array.ConvertAll(order, Key), order);
        return Strata.Length == 0 ? [order] : [.. order.GroupBy(StratumOf).Select(stratum => stratum.ToArray())];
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
            mean += (Math.Abs(sorted[k]) - mean) / count;
        }
        return mean;
    }
}
