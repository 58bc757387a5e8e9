namespace L1Native;

/// <summary>
/// Harrell's concordance. The rows pass from the latest time to the earliest, and each event is set against all that
/// outlasted it at once, through a Fenwick tree of their weights by rank of risk.
/// </summary>
internal sealed class ConcordanceScore() : Score("concordance", isHigherBetter: true)
{
    public override double Measure(
        ReadOnlySpan<double> predictions,
        ReadOnlySpan<double> targets,
        ReadOnlySpan<double> weights
    )
    {
        RequireOneLength(predictions.Length, targets.Length, weights.Length);
        SurvivalTimes survival = SurvivalTimes.FromSigned(targets).WithExactTies(weights);
        (double[] times, bool[] isEvent) = survival;
        double[] levels = [.. predictions.ToArray().Distinct().Order()];
        double[] tree = new double[levels.Length + 1];
        int[] order = survival.SortLatestFirst();

        double wins = 0;
        double pairs = 0;
        int outlasting = 0;
        for (int at = 0; at < order.Length; at++)
        {
            int row = order[at];
            if (!isEvent[row])
                continue;

            // Events at the same time make no pair.
            for (; !isEvent[order[outlasting]] || times[order[outlasting]] > times[row]; outlasting++)
                Add(tree, Array.BinarySearch(levels, predictions[order[outlasting]]), weights[order[outlasting]]);

            int rank = Array.BinarySearch(levels, predictions[row]);
            wins += weights[row] * (WeightBelow(tree, rank) + WeightBelow(tree, rank + 1)) / 2;
            pairs += weights[row] * WeightBelow(tree, levels.Length);
        }

        return wins / pairs;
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
