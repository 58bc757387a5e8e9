namespace L1Native;

/// <summary>Finds the classes of a multinomial target, and encodes each row as its class's place among them.</summary>
internal static class ClassCoding
{
    /// <summary>A target with more values than this is taken for a quantity.</summary>
    private const int MostClasses = 1000;

    /// <summary>The sorted labels of the rows that have weight on any rank. The targets are overwritten.</summary>
    public static double[] Encode(double[] targets, double[] weights, int columns, Ranks ranks)
    {
        double[] classes = Unite([.. targets.Where((_, row) => weights[row] > 0).Distinct().Order()], ranks);
        Require.That(
            classes.Length > 1,
            "The multinomial loss needs at least two classes, but the target has one value."
        );
        Require.That(
            classes.Length <= MostClasses,
            "The multinomial loss takes at most 1,000 classes, but the target has more values than that."
        );
        Require.That(
            classes.Length * ranks.Max(Math.Max(targets.Length, columns + 1)) <= AlignedBuffer.MaxLength,
            $"The data is too large for {classes.Length} classes: "
                + "one array must hold a number for each class in each row."
        );

        for (int row = 0; row < targets.Length; row++)
            targets[row] = weights[row] > 0 ? Array.BinarySearch(classes, targets[row]) : 0;
        return classes;
    }

    /// <summary>Merges the ranks' sorted labels, one exchange for each, until there are too many.</summary>
    private static double[] Unite(double[] own, Ranks ranks)
    {
        var classes = new List<double>();
        int next = 0;
        while (classes.Count <= MostClasses)
        {
            double least = -ranks.Max(next < own.Length ? -own[next] : double.NegativeInfinity);
            if (double.IsInfinity(least))
                break;

            classes.Add(least + 0.0); // Adding 0 turns -0 into 0.
            if (next < own.Length && own[next] == least)
                next++;
        }

        return [.. classes];
    }
}
