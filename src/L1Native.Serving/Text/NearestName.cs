namespace L1Native.IO;

/// <summary>Finds what a mistyped name was meant to be.</summary>
internal static class NearestName
{
    /// <summary>Only the start of a longer name is compared, which bounds the work.</summary>
    private const int LongestCompared = 40;

    /// <summary>
    /// The name that takes the fewest edits to reach, for its length. A name that was cut off at a space or a sign is
    /// so nearer to its whole than to any short name.
    /// </summary>
    public static string To(string typed, IEnumerable<string> names)
    {
        string start = StartOf(typed);
        return names.MinBy(name => Distance(start, StartOf(name)) / (start.Length + StartOf(name).Length + 1.0)) ?? "";
    }

    private static string StartOf(string name) => name[..Math.Min(name.Length, LongestCompared)].ToUpperInvariant();

    /// <summary>Levenshtein's distance, in which a change counts as a deletion and an insertion.</summary>
    private static int Distance(string from, string to)
    {
        int[] costs = [.. Enumerable.Range(0, to.Length + 1)];
        foreach (char letter in from)
        {
            int diagonal = costs[0];
            costs[0]++;
            for (int j = 1; j <= to.Length; j++)
            {
                int above = costs[j];
                costs[j] = letter == to[j - 1] ? diagonal : 1 + Math.Min(above, costs[j - 1]);
                diagonal = above;
            }
        }

        return costs[^1];
    }
}
