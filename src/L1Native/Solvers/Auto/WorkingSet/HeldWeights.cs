namespace L1Native;

/// <summary>The row weights that a form was built from, and the tests of whether they still serve.</summary>
internal sealed class HeldWeights(RowSpace rows, int count)
{
    /// <summary>
    /// A turn on a Gram matrix can move single rows, so cycles diverge once a row's weight is twice the one held.
    /// </summary>
    private const double AllowedGrowth = 1.8;

    private readonly double[] held = BufferPool.Zeros<double>(count);

    public ReadOnlySpan<double> Values => held;

    public void Take(ReadOnlySpan<double> weights) => weights.CopyTo(held);

    /// <summary>Whether they are within a share of the given ones, as a whole.</summary>
    public bool AreNear(ReadOnlySpan<double> weights, double share) =>
        rows.SquaredDistance(weights, held) <= share * share * rows.Dot(weights, weights);

    /// <summary>The same along one move, where weights that are close overall may still be wrong.</summary>
    public bool AreNearAlong(ReadOnlySpan<double> image, ReadOnlySpan<double> weights, double share)
    {
        double curvature = rows.Dot(image, image, held);
        return Math.Abs(rows.Dot(image, image, weights) - curvature) <= share * curvature;
    }

    public bool WouldMakeCyclesDiverge(ReadOnlySpan<double> weights)
    {
        using var excess = new Scratch(weights.Length);
        Vectors.Combine(1, weights, -AllowedGrowth, held, excess.Span);
        return rows.Any(Vectors.Range(excess.Span).Highest > 0);
    }
}
