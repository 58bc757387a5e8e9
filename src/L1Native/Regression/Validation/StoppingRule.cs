namespace L1Native;

/// <summary>Says when a cross-validation curve is long enough.</summary>
internal readonly struct StoppingRule
{
    /// <summary>How many lambdas in a row must score over a standard error above the best.</summary>
    private const int Patience = 10;

    /// <summary>One part in this many of the grid is always scored, since a curve may rise before it falls.</summary>
    private const int GridParts = 3;

    private readonly int shortest;
    private readonly int longest;

    private StoppingRule(int shortest, int longest)
    {
        this.shortest = shortest;
        this.longest = longest;
    }

    /// <summary>Scores every lambda, as befits those that the user listed.</summary>
    public static StoppingRule AtLastLambda(int lambdas) => new(shortest: lambdas, longest: lambdas);

    /// <summary>
    /// Skips the smallest lambdas, which cost the most, once the score has clearly passed its minimum.
    /// </summary>
    public static StoppingRule PastMinimum(int lambdas) =>
        new(shortest: Math.Max(Patience + 1, lambdas / GridParts), longest: lambdas);

    public bool IsMet(List<CrossValidationPoint> curve)
    {
        if (curve.Count >= longest)
            return true;
        return curve.Count >= shortest && CountClearlyWorse(curve) >= Patience;
    }

    /// <summary>The fewest further lambdas after which the rule could be met.</summary>
    public int LeastRemaining(List<CrossValidationPoint> curve) =>
        Math.Max(shortest - curve.Count, Patience - CountClearlyWorse(curve));

    /// <summary>How many of the last points in a row score over a standard error above the best.</summary>
    private static int CountClearlyWorse(List<CrossValidationPoint> curve)
    {
        if (curve.Count == 0)
            return 0;

        CrossValidationPoint best = CrossValidationResult.Lowest(curve);
        bool IsClearlyWorse(CrossValidationPoint point) => point.Score > best.Score + best.StandardError;
        return curve.Count - 1 - curve.FindLastIndex(point => !IsClearlyWorse(point));
    }
}
