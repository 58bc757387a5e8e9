namespace L1Native;

/// <summary>
/// The rows that a Gram matrix is built from. On tall data, a sample gives the curvature to a few percent at a small
/// share of the cost. The gradient stays exact, so the answer does, and each step leaves those few percent of the
/// residual. It is given up once it misjudges a step, or has served so many that the whole would have been cheaper.
/// </summary>
internal sealed class RowSample(RowSpace rows)
{
    /// <summary>A sample must give the curvature along a step to within this share.</summary>
    private const double LargestMisjudgement = 0.25;

    /// <summary>One fit takes fewer steps than this on one matrix.</summary>
    private const int MostSteps = 12;

    private int steps;

    public bool IsPartial { get; private set; }

    public bool HasFailed { get; private set; }

    /// <summary>
    /// Writes weights that are 0 outside the sample, and have the same sum as the given ones. The sample is evenly
    /// spaced runs of rows, which a matrix stored by columns reads quickly.
    /// </summary>
    public void Draw(double share, ReadOnlySpan<double> weights, Span<double> result)
    {
        steps = 0;
        weights.CopyTo(result);
        IsPartial = share < 1;
        if (!IsPartial)
            return;

        for (int run = 0, from = 0; from < weights.Length; run++, from += Tiles.Depth)
        {
            bool isTaken = Math.Ceiling((run + 1) * share) > Math.Ceiling(run * share);
            if (!isTaken)
                result.Slice(from, Math.Min(Tiles.Depth, weights.Length - from)).Clear();
        }

        double scale = rows.Sum(weights) / rows.Sum(result);
        IsPartial = double.IsFinite(scale);
        if (IsPartial)
            Vectors.Scale(scale, result, result);
        else
            weights.CopyTo(result);
    }

    /// <summary>Takes note of a step's curvature, and the sample's figure for it.</summary>
    public void Review(double trueCurvature, double sampledCurvature)
    {
        steps++;
        bool isFair = Math.Abs(trueCurvature - sampledCurvature) <= LargestMisjudgement * sampledCurvature;
        HasFailed = !isFair || steps >= MostSteps;
    }
}
