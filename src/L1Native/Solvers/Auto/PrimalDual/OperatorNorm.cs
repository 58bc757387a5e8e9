namespace L1Native;

/// <summary>The largest singular value of an objective's operator, which limits the primal-dual step.</summary>
internal static class OperatorNorm
{
    /// <summary>
    /// This many steps of power iteration come close. The iteration itself notices a bound that is too low.
    /// </summary>
    private const int Steps = 12;

    /// <summary>It approaches the norm from below.</summary>
    private const double Margin = 1.05;

    /// <summary>The operator's own bound, or a little above what power iteration finds.</summary>
    public static double Bound(CompositeObjective objective, SeededRandom random)
    {
        if (objective.Operator.HasOrthonormalRows)
            return 1;
        if (objective.Operator.NormBound is double known)
            return known;

        double squared = EstimateSquare(objective, random);
        return squared > 0 ? Margin * Math.Sqrt(squared) : 1;
    }

    private static double EstimateSquare(CompositeObjective objective, SeededRandom random)
    {
        using var vector = new Scratch(objective.Dimension);
        using var image = new Scratch(objective.Losses.Count);
        foreach (ref double entry in vector.Span)
            entry = random.NextDouble() - 0.5;

        double estimate = Vectors.Norm(vector.Span);
        for (int step = 1; step <= Steps && estimate > 0; step++)
        {
            Vectors.Scale(1 / estimate, vector.Span, vector.Span);
            objective.Apply(vector.Span, image.Span);
            objective.ApplyAdjoint(image.Span, vector.Span);
            estimate = Vectors.Norm(vector.Span);
        }

        return estimate;
    }
}
