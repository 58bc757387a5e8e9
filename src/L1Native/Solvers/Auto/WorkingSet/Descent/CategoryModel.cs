using System.Runtime.CompilerServices;

namespace L1Native;

/// <summary>
/// The model over one category's levels and the intercept. The levels add up to the intercept, so single moves crawl
/// along the direction that trades one for the other. But they share no row: once the intercept's shift is fixed, each
/// has a closed form. That leaves one equation, for the shift at which the intercept's slope is 0.
/// </summary>
internal sealed class CategoryModel
{
    /// <summary>The search ends when this share of the intercept's slope is left.</summary>
    private const double SlopeShare = 1e-3;

    /// <summary>
    /// With every level free the slope is flat. This floor then sends Newton's step past the first kink.
    /// </summary>
    private const double LeastCurvatureShare = 1e-9;

    /// <summary>Enough for bisection to come back from that step, and then to reach rounding.</summary>
    private const int MaxTrials = 80;

    private readonly List<Level> levels = [];

    public int Count => levels.Count;

    public void Clear() => levels.Clear();

    /// <summary>Adds a level, given its gradient while the intercept is at its best.</summary>
    public void Add(int position, double x, double gradient, double curvature, double sum) =>
        levels.Add(new(position, x, gradient, curvature, sum));

    public int PositionOf(int level) => levels[level].Position;

    /// <summary>A level's best value under a shift of the intercept.</summary>
    public double BestValue(int level, double shift, PenaltyTerms penalty) => levels[level].Best(shift, penalty);

    /// <summary>
    /// Newton's method on the intercept's slope, which is piecewise linear, with bisection to guard it.
    /// </summary>
    public double FindShift(double totalWeight, PenaltyTerms penalty)
    {
        double shift = 0;
        (double slope, double curvature) = Measure(shift, totalWeight, penalty);
        double firstSlope = slope;

        // The root lies between these. Any shift on its near side lowers the model.
        double near = 0;
        double far = Math.CopySign(double.PositiveInfinity, -slope);
        for (int trial = 0; trial < MaxTrials; trial++)
        {
            if (Math.Abs(slope) <= SlopeShare * Math.Abs(firstSlope))
                return shift;

            if (slope / firstSlope > 0)
                near = shift;
            else
                far = shift;

            shift -= slope / Math.Max(curvature, LeastCurvatureShare * totalWeight);
            bool isBetween = Math.Min(near, far) < shift && shift < Math.Max(near, far);
            shift = isBetween ? shift : (near + far) / 2;
            if (!double.IsFinite(shift) || shift == near || shift == far)
                break;

            (slope, curvature) = Measure(shift, totalWeight, penalty);
        }

        return near;
    }

    /// <summary>The model's slope and curvature in the shift, with every level at its best.</summary>
    [MethodImpl(Simd.Hot)]
    private (double Slope, double Curvature) Measure(double shift, double totalWeight, PenaltyTerms penalty)
    {
        double slope = shift * totalWeight;
        double curvature = totalWeight;
        foreach (Level level in levels)
        {
            double best = level.Best(shift, penalty);
            slope += (best - level.X) * level.Sum;
            if (!penalty.IsAtKink(level.Position, best))
                curvature -= level.Sum * level.Sum / level.Curvature;
        }

        return (slope, curvature);
    }

    /// <summary>One level. Its sum is the model's curvature between it and the intercept.</summary>
    private readonly record struct Level(int Position, double X, double Gradient, double Curvature, double Sum)
    {
        [MethodImpl(Simd.Inline)]
        public double Best(double shift, PenaltyTerms penalty) =>
            penalty.Minimiser(Position, X, X * Curvature - Gradient - shift * Sum, Curvature);
    }
}
