namespace L1Native;

/// <summary>Turns the caller's weights into a job's.</summary>
internal static class RowWeights
{
    public static double[] Given(FitOptions options, int rows)
    {
        if (!options.Weights.IsEmpty)
            return options.Weights.ToArray();

        double[] ones = new double[rows];
        ones.AsSpan().Fill(1);
        return ones;
    }

    /// <summary>The target of a row without weight must not reach a sum, however large it is.</summary>
    public static void ClearUnweighted(double[] targets, double[] weights)
    {
        for (int i = 0; i < targets.Length; i++)
        {
            if (weights[i] == 0)
                targets[i] = 0;
        }
    }

    /// <summary>Divides by the largest weight first, so that the sum cannot overflow.</summary>
    public static double[] Normalise(ReadOnlySpan<double> weights, Ranks ranks)
    {
        double largest = ranks.Max(Vectors.MaxAbs(weights));
        Require.That(largest >= RowStatistics.LeastDivisor, "There is nothing to fit: no row has a positive weight.");

        double[] shares = BufferPool.Zeros<double>(weights.Length);
        Vectors.Scale(1 / largest, weights, shares);
        double total = ranks.Sum(Vectors.Sum(shares));
        Vectors.Scale(1 / total, shares, shares);
        return shares;
    }
}
