namespace L1Native;

/// <summary>Forms the groups of a design's columns from the caller's labels.</summary>
internal static class ColumnGroups
{
    /// <summary>
    /// Groups the penalised columns, and leaves each of the others alone. A group's norm needs one factor for all its
    /// members, so those with a larger factor are scaled down until they have the least. No norm grows past 1 that way.
    /// </summary>
    public static Grouping Form(ReadOnlySpan<int> givenLabels, ColumnTerm[] terms, double[] l1, double[] ridge)
    {
        var sizes = new Dictionary<int, int>(givenLabels.ToArray().CountBy(label => label));
        var numbers = new Dictionary<int, int>();
        var rootSizes = new List<double>();
        int[] labels = new int[terms.Length];
        for (int k = 0; k < terms.Length; k++)
        {
            labels[k] = rootSizes.Count;
            if (l1[k] == 0)
                rootSizes.Add(1);
            else if (numbers.TryAdd(givenLabels[terms[k].Source], labels[k]))
                rootSizes.Add(Math.Sqrt(sizes[givenLabels[terms[k].Source]]));
            else
                labels[k] = numbers[givenLabels[terms[k].Source]];
        }

        var groups = new Grouping(labels, [.. rootSizes]);
        for (int group = 0; group < groups.Count; group++)
            Equalise(groups.Members(group), terms, l1, ridge);

        return groups;
    }

    private static void Equalise(ReadOnlySpan<int> members, ColumnTerm[] terms, double[] l1, double[] ridge)
    {
        double least = double.PositiveInfinity;
        foreach (int k in members)
            least = Math.Min(least, l1[k]);

        foreach (int k in members)
        {
            if (l1[k] == least)
                continue;

            double shrinkage = least / l1[k];
            terms[k] = terms[k] with { Scale = terms[k].Scale * shrinkage };
            l1[k] = least;
            if (ridge.Length > 0)
                ridge[k] *= shrinkage * shrinkage;
        }
    }
}
