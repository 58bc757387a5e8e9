namespace L1Native;

/// <summary>
/// Neighbouring 0/1 columns that add up to 1, as the two features of a two-level category do. With an intercept, the
/// plain lasso may split their effect in any way at no cost, so the solver's split is chance. It all goes to the
/// second.
/// </summary>
internal sealed class TwinColumns
{
    /// <summary>Far above the rounding of moments and products, and far below the effect of one odd row.</summary>
    private const double Rounding = 1e-7;

    private const int ProbeSeed = 1;

    /// <summary>The first column of each pair, in order.</summary>
    private readonly int[] firsts;

    private TwinColumns(int[] firsts) => this.firsts = firsts;

    public static TwinColumns None { get; } = new([]);

    public static TwinColumns Of(Design design)
    {
        FitJob job = design.Job;
        if (!design.IsCentred || PenaltyForm.Of(job.Options) != PenaltyForm.Lasso)
            return None;

        List<int> candidates = FindCandidates(design.Moments, job.Options.PenaltyFactors.Span);
        if (candidates.Count == 0)
            return None;

        int[] firsts = Confirm(job, candidates);
        return new TwinColumns([
            .. Enumerable
                .Range(0, job.Outputs)
                .SelectMany(output => firsts.Select(first => output * job.Matrix.Columns + first)),
        ]);
    }

    /// <summary>The same predictions, and a penalty that is no larger, with a 0 for the first of each pair.</summary>
    public SparseModel Merge(SparseModel model)
    {
        int[] split = Array.FindAll(firsts, first => Array.BinarySearch(model.Indices, first) >= 0);
        if (split.Length == 0)
            return model;

        var coefficients = new SortedDictionary<int, double>(model.Indices.Zip(model.Values).ToDictionary());
        double[] intercepts = [.. model.Intercepts];
        foreach (int first in split)
        {
            coefficients.Remove(first, out double moved);
            intercepts[first / model.Columns] += moved;
            coefficients[first + 1] = coefficients.GetValueOrDefault(first + 1) - moved;
            if (coefficients[first + 1] == 0)
                coefficients.Remove(first + 1);
        }

        return model with
        {
            Intercepts = intercepts,
            Indices = [.. coefficients.Keys],
            Values = [.. coefficients.Values],
        };
    }

    /// <summary>The pairs whose moments are those of twins, and whose penalties are equal.</summary>
    private static List<int> FindCandidates(ColumnMoments moments, ReadOnlySpan<double> factors)
    {
        var candidates = new List<int>();
        double[] means = moments.Means;
        for (int first = 0; first < means.Length - 1; first++)
        {
            if (Math.Abs(means[first] + means[first + 1] - 1) > Rounding)
                continue;

            bool arePenalisedAlike = factors.IsEmpty || factors[first] == factors[first + 1];
            if (arePenalisedAlike && IsBinary(moments, first) && IsBinary(moments, first + 1))
                candidates.Add(first);
        }

        return candidates;
    }

    private static bool IsBinary(ColumnMoments moments, int column)
    {
        double mean = moments.Means[column];
        double deviation = moments.Deviations[column];
        return deviation > 0 && Math.Abs(deviation * deviation - mean * (1 - mean)) <= Rounding;
    }

    /// <summary>Twins add up to a column of ones, which one product with a random vector shows for all pairs.</summary>
    private static int[] Confirm(FitJob job, List<int> candidates)
    {
        var random = new SeededRandom(ProbeSeed);
        using var probe = new Scratch(job.Matrix.Rows);
        foreach (ref double entry in probe.Span)
            entry = 2 * random.NextDouble() - 1;

        ColumnTerm[] pairs =
        [
            .. candidates.SelectMany(first => new ColumnTerm[] { new(first, 0, 1), new(first + 1, 0, 1) }),
        ];
        double[] products = new double[pairs.Length];
        new OperatorView(job.Matrix, pairs).ApplyAdjoint(probe.Span, products);

        double ofOnes = Vectors.Sum(probe.Span);
        double[] misses = [.. products.Chunk(2).Select(pair => Math.Abs(pair.Sum() - ofOnes))];
        job.Statistics.GatherRows(misses);

        // A column belongs to one pair at most.
        var confirmed = new List<int>();
        for (int k = 0; k < candidates.Count; k++)
        {
            bool isTaken = confirmed.Count > 0 && confirmed[^1] + 1 == candidates[k];
            if (misses[k] <= Rounding && !isTaken)
                confirmed.Add(candidates[k]);
        }

        return [.. confirmed];
    }
}
