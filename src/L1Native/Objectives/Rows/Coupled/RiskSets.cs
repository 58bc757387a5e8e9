using System.Runtime.InteropServices;

namespace L1Native;

/// <summary>
/// Who is at risk at each event. The risk sets stand in a line, stratum after stratum and from the latest time to the
/// earliest, so each row is in an unbroken stretch of them. Under Efron's rule, the set of a tie comes after one that
/// lacks the tied events.
/// </summary>
internal sealed class RiskSets
{
    private readonly SurvivalTimes survival;
    private readonly IntervalSums intervals = new();
    private readonly List<int> events = [];
    private readonly List<Term> terms = [];
    private readonly List<double> termWeights = [];

    /// <summary>The time of each set in the line.</summary>
    private readonly List<double> setTimes = [];

    /// <summary>For each tie, the places in the line of its whole set and of the one without its events.</summary>
    private readonly List<SumGraph.Fan> places = [];

    /// <summary>Takes the times, each stratum's rows from the latest to the earliest, and the rows' weights.</summary>
    public RiskSets(SurvivalTimes survival, int[][] strata, double[] weights, Ties ties)
    {
        this.survival = survival;
        Weights = new double[weights.Length];
        foreach (int[] stratum in strata)
        {
            int[] rows = Array.FindAll(stratum, row => weights[row] > 0);
            int[] firstSets = AddSets(rows, weights, ties);
            AddRows(rows, firstSets, weights);
        }

        EventWeights = new double[weights.Length];
        foreach (int row in events)
            EventWeights[row] = weights[row];
        Sums = intervals.Build(setTimes.Count, places);
    }

    /// <summary>The rows' weights, with 0 for each that is in no set.</summary>
    public double[] Weights { get; }

    /// <summary>The weights, with 0 for each censored row.</summary>
    public double[] EventWeights { get; }

    /// <summary>
    /// The terms of the likelihood: one for each event under Efron's rule, or for each time under Breslow's.
    /// </summary>
    public ReadOnlySpan<Term> Terms => CollectionsMarshal.AsSpan(terms);

    public ReadOnlySpan<double> TermWeights => CollectionsMarshal.AsSpan(termWeights);

    /// <summary>Adds up the rows' values over each term's risk set.</summary>
    public SumGraph Sums { get; }

    /// <summary>The rows whose events a term shares with the others of its tie.</summary>
    public ReadOnlySpan<int> EventsOf(Term term) => CollectionsMarshal.AsSpan(events)[term.First..term.End];

    /// <summary>Adds a stratum's sets and terms, and returns the first set that each of its rows can be in.</summary>
    private int[] AddSets(int[] rows, double[] weights, Ties ties)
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
                firstSets.AsSpan(first..end).Fill(AddTie(rows.AsSpan(first..end), weights, ties));
            }
            else
            {
                firstSets[first] = setTimes.Count;
            }
        }
        return firstSets;
    }

    /// <summary>Adds the sets and terms of the events at one time, and returns the place of their whole set.</summary>
    private int AddTie(ReadOnlySpan<int> tied, double[] weights, Ties ties)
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
            terms.Add(new Term(events.Count, events.Count + tied.Length, (double)gone / count));
            termWeights.Add(tiedWeight / count);
        }

        places.Add(new SumGraph.Fan(whole, rest, count));
        events.AddRange(tied);
        return whole;
    }

    private void AddRows(int[] rows, int[] firstSets, double[] weights)
    {
        for (int k = 0; k < rows.Length; k++)
        {
            int end = FirstSetNotAfter(survival.EntryOf(rows[k]), from: firstSets[k]);
            if (end == firstSets[k])
                continue;

            Weights[rows[k]] = weights[rows[k]];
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

    /// <summary>One log of a risk set's total.</summary>
    /// <param name="First">The place among all events of the first that is tied here.</param>
    /// <param name="End">One past the last of them.</param>
    /// <param name="Gone">The share of each tied row that has left the risk set already.</param>
    public readonly record struct Term(int First, int End, double Gone);
}
