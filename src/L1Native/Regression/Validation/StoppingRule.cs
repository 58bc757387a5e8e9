namespace L1Native;

/// <summary>Why a cross-validation curve ends where it does.</summary>
internal enum CurveEnd
{
    NotYet,

    /// <summary>It has every lambda that is worth scoring.</summary>
    Complete,

    /// <summary>It is clearly past a minimum, and the rest of the grid is dear.</summary>
    PastMinimum,

    /// <summary>It is still falling, but has gone as far below the range as it may.</summary>
    StillFalling,
}

/// <summary>
/// Says when a cross-validation curve is long enough. A curve can rise and fall again, as when two columns matter only
/// as a pair, so the whole grid is scored unless that is dear. Costs are counted and never timed, so that a fit
/// repeats.
/// </summary>
/// <param name="grid">The lambdas.</param>
/// <param name="entriesPerLambda">What one pass over the data costs all the folds together.</param>
/// <param name="leastScore">The score of perfect predictions.</param>
internal sealed class StoppingRule(LambdaGrid grid, double entriesPerLambda, double leastScore)
{
    /// <summary>
    /// Lambdas are dear if a pass for each would read more entries than this: some seconds of solving.
    /// </summary>
    private const double DearEntries = 5e8;

    /// <summary>How many lambdas in a row must be clearly worse than the best.</summary>
    private const int Patience = 10;

    /// <summary>Large models grow with each lambda, so ten would cost more than the whole curve before them.</summary>
    private const int PatienceWithLargeModels = 5;

    /// <summary>A curve at its steepest seldom turns before lambda has fallen to this share.</summary>
    private const double TurningShare = 0.15;

    /// <summary>
    /// A lambda with this many nonzeros costs many passes. Its score moves smoothly too, so a steady rise is enough.
    /// </summary>
    private const double LargeModel = 1000;

    /// <summary>One part in this many of the grid is always scored, since a curve may rise before it falls.</summary>
    private const int GridParts = 3;

    /// <summary>The curve's trend is judged over one part in this many of the grid.</summary>
    private const int TrendParts = 10;

    /// <summary>
    /// A curve is falling if that stretch took this share off the best score. Dear lambdas must gain more.
    /// </summary>
    private const double LeastGain = 1e-4;
    private const double LeastDearGain = 3e-3;

    /// <summary>A gain under this share of the first score is lost in rounding.</summary>
    private const double Rounding = 1e-12;

    private readonly int planned = grid.Planned.Length;

    /// <summary>Whether the user listed the lambdas, and so wants a score for each.</summary>
    public bool ScoresAll { get; init; }

    private int Shortest => Math.Max(Patience + 1, planned / GridParts);

    private int TrendLength => Math.Max(1, planned / TrendParts);

    public CurveEnd Judge(List<CrossValidationPoint> curve)
    {
        if (curve.Count < planned)
        {
            bool isPastMinimum = curve.Count >= Shortest && MissingEvidence(curve) <= 0;
            return isPastMinimum && MayStopAfter(curve.Count) ? CurveEnd.PastMinimum : CurveEnd.NotYet;
        }

        if (grid.Reserve.Length == 0 || !IsFalling(curve))
            return CurveEnd.Complete;
        return curve.Count < planned + grid.Reserve.Length ? CurveEnd.NotYet : CurveEnd.StillFalling;
    }

    /// <summary>About how many more lambdas the curve will take, or at least how many it surely will.</summary>
    public int LikelyRemaining(List<CrossValidationPoint> curve)
    {
        if (!MayStopAfter(curve.Count))
            return MostRemaining(curve);

        int likely = Math.Max(Shortest - curve.Count, LambdasToMinimum(curve) + MissingEvidence(curve));
        return MayStopAfter(curve.Count + likely) ? likely : MostRemaining(curve);
    }

    /// <summary>The most that may be scored before the curve is judged again.</summary>
    public int MostRemaining(List<CrossValidationPoint> curve)
    {
        if (curve.Count < planned)
            return planned - curve.Count;

        int reserved = curve.Count - planned;
        return Math.Min(TrendLength - reserved % TrendLength, grid.Reserve.Length - reserved);
    }

    private bool MayStopAfter(int scored) => !ScoresAll && AreDear(planned - scored);

    private bool AreDear(int lambdas) => lambdas * entriesPerLambda > DearEntries;

    /// <summary>How many more clearly worse scores it would take to stop.</summary>
    private static int MissingEvidence(List<CrossValidationPoint> curve)
    {
        bool isLarge = curve.Count > 0 && CrossValidationResult.Lowest(curve).Nonzeros >= LargeModel;
        return (isLarge ? PatienceWithLargeModels : Patience) - CountClearlyWorse(curve);
    }

    /// <summary>Where the parabola through three late scores turns, if the last score is the best.</summary>
    private int LambdasToMinimum(List<CrossValidationPoint> curve)
    {
        const int Spacing = 3;

        if (curve.Count <= 2 * Spacing || curve[^1].Score > CrossValidationResult.Lowest(curve).Score)
            return 0;

        double gain = curve[^(1 + Spacing)].Score - curve[^1].Score;
        double earlierGain = curve[^(1 + 2 * Spacing)].Score - curve[^(1 + Spacing)].Score;
        double toTurn = gain < earlierGain ? Spacing * gain / (earlierGain - gain) : planned;
        int furthest = grid.Planned.Skip(curve.Count).Count(lambda => lambda >= TurningShare * curve[^1].Lambda);
        return (int)Math.Min(toTurn, furthest);
    }

    private bool IsFalling(List<CrossValidationPoint> curve)
    {
        double best = CrossValidationResult.Lowest(curve).Score;
        double gain = CrossValidationResult.Lowest(curve[..^TrendLength]).Score - best;
        double share = AreDear(TrendLength) ? LeastDearGain : LeastGain;
        return gain > share * Math.Abs(best - leastScore) && gain > Rounding * Math.Abs(curve[0].Score);
    }

    /// <summary>
    /// How many of the last points in a row score over a standard error above the best, or go on rising with large
    /// models. Only a model that is no smaller can have overfitted: a robust one may stay empty for many lambdas, with
    /// scores that wander.
    /// </summary>
    private static int CountClearlyWorse(List<CrossValidationPoint> curve)
    {
        if (curve.Count == 0)
            return 0;

        CrossValidationPoint best = CrossValidationResult.Lowest(curve);
        bool IsClearlyWorse(CrossValidationPoint point, CrossValidationPoint before)
        {
            bool isFarAbove = point.Score > best.Score + best.StandardError;
            bool isStillRising = point.Score > before.Score && point.Nonzeros >= LargeModel;
            return (isFarAbove || isStillRising) && point.Nonzeros >= Math.Max(1, best.Nonzeros);
        }

        int count = 0;
        while (count < curve.Count - 1 && IsClearlyWorse(curve[^(count + 1)], before: curve[^(count + 2)]))
            count++;
        return count;
    }
}
