namespace L1Native;

/// <summary>
/// Finds the risk sets. They stand in a line, stratum after stratum and from the latest time to the earliest, so each
/// row is in an unbroken stretch of them. Under Efron's rule, the set of a tie comes after one that lacks the tied
/// events.
/// </summary>
internal sealed class RiskSetBuilder(SurvivalTimes survival, double[] weights, Ties ties)
{
    private readonly IntervalSums intervals = new();
    private readonly double[] weightsInSets = new double[weights.Length];
    private readonly List<int> events = [];
    private readonly List<RiskSets.Term> terms = [];
    private readonly List<double> termWeights = [];

    /// <summary>The time of each set in the line.</summary>
    private readonly List<double> setTimes = [];

    /// <summary>For each tie, the places in the line of its whole set and of the one without its events.</summary>
    private readonly List<SumGraph.Fan> places = [];

    /// <summary>Takes each stratum's rows from the latest to the earliest. A builder serves one call.</summary>
    public RiskSets Build(int[][] strata)
    {
        foreach (int[] stratum in strata)
        {
            int[] rows = Array.FindAll(stratum, row => weights[row] > 0);
            AddRows(rows, firstSets: AddSets(rows));
        }

        double[] eventWeights = new double[weights.Length];
        foreach (int row in events)
            eventWeights[row] = weights[row];
        return new RiskSets([.. events], [.. terms], [.. termWeights])
        {
            Weights = weightsInSets,
            EventWeights = eventWeights,
            Sums = intervals.Build(setTimes.Count, places),
        };
    }

    /// <summary>Adds a stratum's sets and terms, and returns the first set that each of its rows can be in.</summary>
    private int[] AddSets(int[] rows)
    {
        int[] firstSets = new int[rows.Length];
        for (int first = 0, end; first < rows.Length; first = end)
        {
            double time = survival.Times[rows[first]];
            end = first + 1;
            if (survival.IsEvent[rows[first]])
            {
                while (end < rows.Length && survival.Times[rows[end]] == time)
                    end++;
                firstSets.AsSpan(first..end).Fill(AddTie(rows.AsSpan(first..end)));
            }
            else
            {
                firstSets[first] = setTimes.Count;
            }
        }
        return firstSets;
    }

    /// <summary>Adds the sets and terms of the events at one time, and returns the place of their whole set.</summary>
    private int AddTie(ReadOnlySpan<int> tied)
    {
        int count = ties == Ties.Efron ? tied.Length : 1;
        int rest = setTimes.Count;
        if (count > 1)
            setTimes.Add(survival.Times[tied[0]]);
        int whole = setTimes.Count;
        setTimes.Add(survival.Times[tied[0]]);

        double tiedWeight = 0;
        foreach (int row in tied)
            tiedWeight += weights[row];
        for (int gone = 0; gone < count; gone++)
        {
            terms.Add(new RiskSets.Term(events.Count, events.Count + tied.Length, (double)gone / count));
            termWeights.Add(tiedWeight / count);
        }

        places.Add(new SumGraph.Fan(whole, rest, count));
        events.AddRange(tied);
        return whole;
    }

    private void AddRows(int[] rows, int[] firstSets)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            int end = FirstSetNotAfter(survival.EntryOf(rows[k]), from: firstSets[k]);
            if (end == firstSets[k])
                continue;

            weightsInSets[rows[k]] = weights[rows[k]];
            intervals.Add(rows[k], firstSets[k], end, nextBorder: setTimes.Count);
        }
    }

    /// <summary>Bisects the rest of the latest stratum's sets.</summary>
    private int FirstSetNotAfter(double time, int from)
    {
        int end = setTimes.Count;
        if (from == end || setTimes[^1] > time)
            return end;

        while (from < end)
        {
            int middle = from + (end - from) / 2;
            if (setTimes[middle] > time)
                from = middle + 1;
            else
                end = middle;
        }
        return end;
    }
}
