namespace L1Native;

/// <summary>
/// Bounds how far a convex objective lies above its minimum. By weak duality, any slopes theta, one for each row, give
/// the lower bound theta . offsets - losses*(theta) - penalty*(-A'theta), where * is the convex conjugate. The point's
/// own slopes are nearly the best such. They are shifted until no unpenalised column feels them, and then scaled down
/// until the penalty's conjugate is finite.
/// </summary>
internal sealed class DualityGap(CompositeObjective objective)
{
    /// <summary>Room for the rounding of the two objectives, as a share of their size.</summary>
    private const double RoundingMargin = 1e-15;

    private readonly SlopeBalance balance = new(objective);

    /// <summary>
    /// The bound at the objective's point, from its own slopes or others. Null if the loss has no conjugate.
    /// </summary>
    public double? Measure(double[] start, double negligibleWeight)
    {
        using var values = new Scratch(objective.Losses.Count);
        using var products = new Scratch(objective.Dimension);
        using var sizes = new Scratch(objective.Dimension);
        double lowerBound = double.NegativeInfinity;
        Interruption.CountEntries(objective.Dimension);
        start.CopyTo(values.Span);
        var slopes = new DualSlopes(objective.AtRows, values.Span);
        bool isBalanced =
            start == objective.Slopes
                ? balance.TryBalance(ref slopes, products.Span, sizes.Span, negligibleWeight)
                : balance.TryBalanceOthers(ref slopes, products.Span, sizes.Span);
        if (isBalanced)
            lowerBound = BestLowerBound(slopes, new DualProducts(objective.X, products.Span, sizes.Span));

        // Slopes of 0 are always feasible, and give the least that the losses can be.
        if (!double.IsFinite(lowerBound))
        {
            slopes.Values.Clear();
            lowerBound = -objective.Losses.Conjugate(slopes, scale: 0);
        }

        double value = objective.Value();
        double gap = value - lowerBound;
        return double.IsFinite(gap) ? Math.Max(gap, 0) + RoundingMargin * Math.Abs(value) : null;
    }

    /// <summary>
    /// A smooth piece or a bound keeps the penalty's conjugate finite at any scale, and then the whole slopes may do
    /// better.
    /// </summary>
    private double BestLowerBound(in DualSlopes slopes, in DualProducts dual)
    {
        double feasibleScale = objective.Penalty.FeasibleScale(dual);
        double bound = LowerBound(slopes, dual, feasibleScale);
        return feasibleScale == 1 ? bound : double.MaxNumber(bound, LowerBound(slopes, dual, scale: 1));
    }

    private double LowerBound(in DualSlopes slopes, in DualProducts dual, double scale)
    {
        double ofPenalty = objective.Penalty.Piece.Conjugate(dual, scale);
        if (double.IsPositiveInfinity(ofPenalty))
            return double.NegativeInfinity;

        RowLosses losses = objective.Losses;
        double ofOffsets = losses.Rows.Dot(losses.Offsets, slopes.Values);
        return scale * ofOffsets - losses.Conjugate(slopes, scale) - ofPenalty;
    }
}
