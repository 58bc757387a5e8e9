namespace L1Native;

/// <summary>
/// The rows that a Gram matrix is built from. On tall data, a sample gives the curvature to a few percent at a small
/// share of the cost. The gradient stays exact, so the answer does, and each step leaves those few percent of the
/// residual. The sample grows when it misjudges a step, or has served so many that the whole would have been cheaper.
/// </summary>
internal sealed class RowSample(RowSpace rows)
{
    /// <summary>
    /// The sample is evenly spaced runs of this many rows, which a matrix stored by columns reads quickly.
    /// </summary>
    private const int RunLength = Tiles.Depth;

    /// <summary>A sample of more than this share saves too little to repay the further steps.</summary>
    private const double LargestShare = 0.25;

    /// <summary>A sample must give the curvature along a step to within this share.</summary>
    private const double LargestMisjudgement = 0.25;

    /// <summary>One fit takes fewer steps than this on one matrix.</summary>
    private const int MostSteps = 12;

    /// <summary>This halves the sample's error.</summary>
    private const double Growth = 4;

    private double leastShare;
    private double share = 1;
    private int steps;

    public bool IsPartial => share < 1;

    /// <summary>The share that would be taken, given the one that costs suggest.</summary>
    public double ShareFor(double suggested) =>
        Math.Max(suggested, leastShare) > LargestShare ? 1 : Math.Max(suggested, leastShare);

    /// <summary>Writes weights that are 0 outside the sample, and have the same sum as the given ones.</summary>
    public void Draw(double suggestedShare, ReadOnlySpan<double> weights, Span<double> result)
    {
        share = ShareFor(suggestedShare);
        steps = 0;
        weights.CopyTo(result);
        if (!IsPartial)
            return;

        for (int run = 0, from = 0; from < weights.Length; run++, from += RunLength)
        {
            bool isTaken = Math.Ceiling((run + 1) * share) > Math.Ceiling(run * share);
            if (!isTaken)
                result.Slice(from, Math.Min(RunLength, weights.Length - from)).Clear();
        }

        double scale = rows.Sum(weights) / rows.Sum(result);
        if (double.IsFinite(scale))
        {
            Vectors.Scale(scale, result, result);
            return;
        }

        share = 1;
        weights.CopyTo(result);
    }

    /// <summary>
    /// Takes note of a step's curvature, and the sample's figure for it. Returns whether to draw again.
    /// </summary>
    public bool Outgrows(double trueCurvature, double sampledCurvature)
    {
        steps++;
        bool isFair = Math.Abs(trueCurvature - sampledCurvature) <= LargestMisjudgement * sampledCurvature;
        if (isFair && steps < MostSteps)
            return false;

        leastShare = Growth * share;
        return true;
    }
}
