namespace L1Native.IO;

/// <summary>
/// One variable's training values, on all shards together. Gaps and rows without weight do not count. Every shard must
/// ask the same questions in the same order, and gets the same answers.
/// </summary>
internal sealed class Sample
{
    private readonly double[] weights;
    private readonly double totalWeight;
    private readonly Peers peers;

    public Sample(double[] values, double[] weights, Peers peers)
    {
        int[] counted =
        [
            .. Enumerable.Range(0, values.Length).Where(row => weights[row] > 0 && !double.IsNaN(values[row])),
        ];
        Values = Array.ConvertAll(counted, row => values[row] + 0.0);
        this.weights = Array.ConvertAll(counted, row => weights[row]);
        totalWeight = this.weights.Sum();
        this.peers = peers;
    }

    /// <summary>This shard's own.</summary>
    public double[] Values { get; }

    /// <summary>Of a number for each of the values.</summary>
    public ColumnTally Tally(double[] numbers) =>
        peers.Pool([ColumnTally.Of(new StoredColumn<double>(numbers), weights, totalWeight)])[0];

    /// <summary>The weighted mean of a function of each value's place.</summary>
    public double Mean(Func<int, double> number) => Tally([.. Enumerable.Range(0, Values.Length).Select(number)]).Mean;

    /// <summary>The different values in order, or more than the most that are wanted.</summary>
    public double[] Distinct(int most) =>
        [.. peers.Gather<double>([.. Values.Distinct().Take(most + 1)]).SelectMany(own => own).Distinct().Order()];

    /// <summary>
    /// The ends of some ranges that hold equally many values, whatever their weights. They are R's default
    /// quantiles, which interpolate between neighbours.
    /// </summary>
    public double[] Quantiles(int ranges)
    {
        long count = peers.Sum([Values.Length])[0];
        if (count == 0)
            return [];

        (long Rank, long Remainder)[] places =
        [
            .. Enumerable.Range(0, ranges + 1).Select(k => Math.DivRem((count - 1) * k, ranges)),
        ];
        double[] ranked = AtRanks([
            .. places.SelectMany(place => new[] { place.Rank, Math.Min(count - 1, place.Rank + 1) }),
        ]);
        double Interpolate(int k) => ranked[2 * k] + (ranked[2 * k + 1] - ranked[2 * k]) * places[k].Remainder / ranges;
        return [.. Enumerable.Range(0, places.Length).Select(Interpolate)];
    }

    /// <summary>Whole numbers that are in the same order as the doubles with these bits. It undoes itself.</summary>
    private static long Ordered(long bits) => bits < 0 ? bits ^ long.MaxValue : bits;

    private static long CountUpTo(long[] sorted, long key)
    {
        int low = 0;
        int high = sorted.Length;
        while (low < high)
        {
            int middle = low + (high - low) / 2;
            (low, high) = sorted[middle] <= key ? (middle + 1, high) : (low, middle);
        }

        return low;
    }

    /// <summary>
    /// Finds the values of some ranks, from 0, by bisection on their bits. So shards send only counts.
    /// </summary>
    private double[] AtRanks(long[] ranks)
    {
        long[] sorted = Array.ConvertAll(Values, value => Ordered(BitConverter.DoubleToInt64Bits(value)));
        Array.Sort(sorted);

        // The greatest key that has at most so many keys below it is built from the top bit down.
        long[] keys = Array.ConvertAll(ranks, _ => long.MinValue);
        for (long step = long.MinValue; step != 0; step >>>= 1)
        {
            long[] trials = Array.ConvertAll(keys, key => unchecked(key + step));
            long[] below = peers.Sum(Array.ConvertAll(trials, trial => CountUpTo(sorted, trial - 1)));
            keys = [.. keys.Select((key, k) => below[k] <= ranks[k] ? trials[k] : key)];
        }

        return Array.ConvertAll(keys, key => BitConverter.Int64BitsToDouble(Ordered(key)));
    }
}
