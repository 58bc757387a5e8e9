namespace L1Native;

/// <summary>
/// Harrell's concordance. Each stratum's rows pass from the latest time to the earliest. Each event is set against all
/// that were at risk and outlasted it at once, through a Fenwick tree of their weights by rank of risk.
/// </summary>
internal sealed class ConcordanceScore() : Score("concordance", isHigherBetter: true)
{
    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    ) => Measure(predictions, targets, weights, entries: [], strata: []);

    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights,
        ReadOnlySpan<double> entries,
        ReadOnlySpan<int> strata
    )
    {
        RequireOneLength(predictions.Length, targets.Length, weights.Length);
        SurvivalTimes survival = SurvivalTimes.FromSigned(targets, entries, strata).WithExactTies(weights);
        double[] risks = predictions.ToArray();
        double wins = 0;
        double pairs = 0;
        foreach (int[] stratum in survival.SortLatestFirst())
        {
            (double ownWins, double ownPairs) = CountPairs(survival, stratum, risks, weights);
            wins += ownWins;
            pairs += ownPairs;
        }
        return wins / pairs;
    }

    private static (double Wins, double Pairs) CountPairs(
        SurvivalTimes survival,
        int[] order,
        double[] risks,
        ReadOnlySpan<double> weights
    )
    {
        (double[] times, bool[] isEvent) = survival;
        double[] levels = [.. order.Select(row => risks[row]).Distinct().Order()];
        int RankOf(int row) => Array.BinarySearch(levels, risks[row]);
        double[] tree = new double[levels.Length + 1];
        var latestEntryFirst = new PriorityQueue<int, double>();

        double wins = 0;
        double pairs = 0;
        int next = 0;
        foreach (int row in order.Where(row => isEvent[row]))
        {
            // Events at the same time make no pair.
            for (; !isEvent[order[next]] || times[order[next]] > times[row]; next++)
            {
                Add(tree, RankOf(order[next]), weights[order[next]]);
                latestEntryFirst.Enqueue(order[next], -survival.EntryOf(order[next]));
            }

            while (latestEntryFirst.TryPeek(out int late, out _) && survival.EntryOf(late) >= times[row])
                Add(tree, RankOf(latestEntryFirst.Dequeue()), -weights[late]);
            if (latestEntryFirst.Count == 0)
                continue;

            int rank = RankOf(row);
            wins += weights[row] * (WeightBelow(tree, rank) + WeightBelow(tree, rank + 1)) / 2;
            pairs += weights[row] * WeightBelow(tree, levels.Length);
        }
        return (wins, pairs);
    }

    private static void Add(double[] tree, int rank, double weight)
    {
        for (int node = rank + 1; node < tree.Length; node += node & -node)
            tree[node] += weight;
    }

    private static double WeightBelow(double[] tree, int rank)
    {
        double weight = 0;
        for (int node = rank; node > 0; node -= node & -node)
            weight += tree[node];
        return weight;
    }
}
