namespace L1Native;

/// <summary>
/// Splits a job's rows in two, so that each part has its share of every label, class or event. Groups that folds keep
/// whole stay whole here too.
/// </summary>
internal sealed class RowSplitter
{
    private readonly FitJob job;

    /// <summary>Each row's group, or null if the rows are drawn singly.</summary>
    private readonly int[]? groups;

    /// <summary>The stratum of each group, or of each row.</summary>
    private readonly int[] strata;

    public RowSplitter(FitJob job)
    {
        this.job = job;
        if (job.Options.FoldScheme == FoldScheme.ByGroup)
        {
            ValidationRules.RequireFoldList(job);
            groups = job.Options.FoldIndices.ToArray();
        }

        strata = groups is null ? Strata.OfRows(job) : Strata.OfGroups(job, groups);
        Units = (long)Holders.Sum(strata.Count(stratum => stratum >= 0));
    }

    /// <summary>The number of groups with weight, or of rows.</summary>
    public long Units { get; }

    /// <summary>Every rank knows all the groups, but only its own rows.</summary>
    private Ranks Holders => groups is null ? job.Ranks : default;

    /// <summary>Marks a random share of the rows. The job's seed and the number of the draw decide which.</summary>
    public bool[] Draw(double share, int draw)
    {
        int seed = (int)SeededRandom.Mix(SeededRandom.Mix((uint)job.Options.Seed) + (ulong)draw);
        long[] places = FoldSchemes.Shuffle(strata, job.Family.Strata, Holders, seed);
        bool[] isDrawn = Array.ConvertAll(places, place => place >= 0 && Count(place + 1, share) > Count(place, share));
        return groups is null ? isDrawn : Array.ConvertAll(groups, group => isDrawn[group]);
    }

    /// <summary>Marks the last share of the rows that have weight, all of which must be in this process.</summary>
    public bool[] TakeLast(double share)
    {
        int[] weighted = [.. Enumerable.Range(0, strata.Length).Where(row => strata[row] >= 0)];
        bool[] isLate = new bool[strata.Length];
        foreach (int row in weighted.TakeLast((int)Count(weighted.Length, share)))
            isLate[row] = true;
        return isLate;
    }

    /// <summary>The job's weights for the rows that have a mark, and 0 for the rest.</summary>
    public double[] WeightsOf(bool[] marks, bool mark) =>
        [.. job.Weights.Select((weight, row) => marks[row] == mark ? weight : 0)];

    private static long Count(long units, double share) =>
        (long)Math.Round(units * share, MidpointRounding.AwayFromZero);
}
