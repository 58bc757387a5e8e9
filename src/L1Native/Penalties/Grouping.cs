namespace L1Native;

/// <summary>Which coordinates form each group.</summary>
internal sealed class Grouping
{
    private readonly int[] labels;
    private readonly double[] rootSizes;

    /// <summary>The coordinates, one group after another.</summary>
    private readonly int[] members;
    private readonly List<int> starts = [];

    /// <summary>
    /// Takes each coordinate's label, and for each label the root of the size that its penalty counts.
    /// </summary>
    public Grouping(int[] labels, double[] rootSizes)
    {
        this.labels = labels;
        this.rootSizes = rootSizes;
        members = Identity.Order(labels.Length).ToArray();
        long[] keys = Array.ConvertAll(members, k => (long)labels[k] * labels.Length + k);
        Array.Sort(keys, members);
        for (int at = 0; at < members.Length; at++)
        {
            if (at == 0 || labels[members[at]] != labels[members[at - 1]])
                starts.Add(at);
        }

        starts.Add(members.Length);
    }

    public int Count => starts.Count - 1;

    public ReadOnlySpan<int> Members(int group) => members.AsSpan(starts[group]..starts[group + 1]);

    public int Leader(int group) => members[starts[group]];

    public int Label(int group) => labels[Leader(group)];

    public double RootSize(int group) => rootSizes[Label(group)];

    /// <summary>
    /// The groups of some coordinates. One that loses members keeps its size, as if they were held at 0.
    /// </summary>
    public Grouping Take(ReadOnlySpan<int> indices)
    {
        int[] part = new int[indices.Length];
        for (int k = 0; k < part.Length; k++)
            part[k] = labels[indices[k]];

        return new Grouping(part, rootSizes);
    }

    /// <summary>So many copies of these coordinates, end to end, each with groups of its own.</summary>
    public Grouping Repeat(int copies)
    {
        if (copies == 1)
            return this;

        int[] repeated = new int[copies * labels.Length];
        for (int k = 0; k < repeated.Length; k++)
            repeated[k] = k / labels.Length * rootSizes.Length + labels[k % labels.Length];
        return new Grouping(repeated, Vectors.Repeat(rootSizes, copies));
    }
}
