namespace L1Native;

/// <summary>
/// The rows that a Gram matrix is built from. On tall data, a sample gives the curvature to a few percent at a small
/// share of the cost. The gradient stays exact, so the answer does, and each step leaves those few percent of the
/// residual.
/// </summary>
internal static class RowSample
{
    /// <summary>
    /// Writes weights that are 0 outside the sample, and have the same sum as the given ones. The sample is evenly
    /// spaced runs of rows, which a matrix stored by columns reads quickly.
    /// </summary>
    public static void Draw(RowSpace rows, double share, ReadOnlySpan<double> weights, Span<double> result)
    {
        weights.CopyTo(result);
        if (share == 1)
            return;

        for (int run = 0, from = 0; from < weights.Length; run++, from += Tiles.Depth)
        {
            bool isTaken = Math.Ceiling((run + 1) * share) > Math.Ceiling(run * share);
            if (!isTaken)
                result.Slice(from, Math.Min(Tiles.Depth, weights.Length - from)).Clear();
        }

        double scale = rows.Sum(weights) / rows.Sum(result);
        if (double.IsFinite(scale))
            Vectors.Scale(scale, result, result);
        else
            weights.CopyTo(result);
    }
}
