namespace L1Native.Cli;

internal static class Ranking
{
    /// <summary>The features that have a coefficient in any class, in the order of the columns.</summary>
    public static int[] KeptFeatures(RegressionModel model) =>
        [.. model.Indices.ToArray().Select(place => place % model.Columns).Distinct().Order()];

    /// <summary>The places of the entries that are not 0, from the largest down, and in order among equals.</summary>
    public static int[] Nonzeros(ReadOnlySpan<double> values, Func<int, double> size)
    {
        var places = new List<int>();
        for (int j = 0; j < values.Length; j++)
        {
            if (values[j] != 0)
                places.Add(j);
        }

        places.Sort(LargerFirst);
        return places.ToArray();

        int LargerFirst(int first, int second)
        {
            int bySize = size(second).CompareTo(size(first));
            return bySize != 0 ? bySize : first - second;
        }
    }
}
