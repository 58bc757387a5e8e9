namespace L1Native;

/// <summary>
/// A stage's objective along a move on the working set. The move's image may be rough. Near the answer the loss's slope
/// all but cancels the penalty's, so the slope is taken from the gradient, and the image gives only the curvature.
/// </summary>
internal readonly ref struct WorkingLine : ILine
{
    private readonly RowLosses losses;
    private readonly Penalty penalty;
    private readonly RowPoint at;
    private readonly ReadOnlySpan<double> image;
    private readonly ReadOnlySpan<double> point;
    private readonly ReadOnlySpan<double> move;
    private readonly double penaltyChange;

    /// <summary>How far the slope that the image gives falls short of the gradient's.</summary>
    private readonly double missingSlope;

    public WorkingLine(
        RowLosses losses,
        Penalty penalty,
        RowPoint at,
        ReadOnlySpan<double> image,
        ReadOnlySpan<double> point,
        ReadOnlySpan<double> move,
        ReadOnlySpan<double> gradient
    )
    {
        this.losses = losses;
        this.penalty = penalty;
        this.at = at;
        this.image = image;
        this.point = point;
        this.move = move;

        double slope = Vectors.Dot(gradient, move);
        missingSlope = slope - losses.Rows.Dot(at.Slopes, image) - penalty.Smooth.Slope(point, move);
        penaltyChange = penalty.Change(point, move, 1);
        Predicted = -(slope + penaltyChange);
    }

    public double Predicted { get; }

    public double Assured => -(losses.ChangeBound(at, image) + SmoothChangeBeyondLosses(1) + penaltyChange);

    public double Gain(double step) =>
        -(losses.Change(at, image, step) + SmoothChangeBeyondLosses(step) + penalty.Change(point, move, step));

    private double SmoothChangeBeyondLosses(double step) =>
        step * missingSlope + penalty.Smooth.Change(point, move, step);
}
