namespace L1Native.Cli;

internal static class Ranking
{
    /// <summary>The places of the entries that are not 0, from the largest in size down, and in order among equals.</summary>
    public static int[] Nonzeros(ReadOnlyMemory<double> values, Func<int, double> size)
    {
        var places = new List<int>();
        for (int j = 0; j < values.Length; j++)
        {
            if (values.Span[j] != 0)
                places.Add(j);
        }

        places.Sort(
            (first, second) => size(second).CompareTo(size(first)) is not 0 and int order ? order : first - second
        );
        return places.ToArray();
    }
}
