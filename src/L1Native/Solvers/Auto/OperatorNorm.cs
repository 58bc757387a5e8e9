namespace L1Native;

internal static class OperatorNorm
{
    /// <summary>The operator's own bound, or a little above what power iteration finds.</summary>
    public static double Bound(CompositePart part, SeededRandom random)
    {
        if (part.Operator.HasOrthonormalRows)
            return 1;
        if (part.Operator.NormBound is double known)
            return known;
        using Scratch vector = new(part.X.Length),
            image = new(part.Rows.Count);
        foreach (ref double entry in vector.Span)
            entry = random.NextDouble() - 0.5;
        double squared = Vectors.Norm(vector.Span),
            before = 0;
        for (int k = 0; k < 50 && squared > 0 && (k < 10 || squared > 1.002 * before); k++)
        {
            Vectors.Scale(1 / squared, vector.Span, vector.Span);
            part.Apply(vector.Span, image.Span);
            part.ApplyAdjoint(image.Span, vector.Span);
            (before, squared) = (squared, Vectors.Norm(vector.Span));
        }

        return squared > 0 ? 1.05 * Math.Sqrt(squared) : 1;
    }
}
