namespace L1Native;

/// <summary>It couples a row's classes, so its formulas are in Softmax.</summary>
internal sealed class MultinomialLoss() : Loss("multinomial", parameter: null)
{
    public override LinkFunction? Link => LinkFunction.Softmax;

    /// <summary>Overwrites one row's linear predictions with its probabilities.</summary>
    public static void ToProbabilities(Span<double> z)
    {
        double highest = Vectors.Range(z).Highest;
        foreach (ref double entry in z)
            entry = Math.Exp(entry - highest);
        Vectors.Scale(1 / Vectors.Sum(z), z, z);
    }

    /// <summary>The place of the first of the likeliest classes.</summary>
    public static int Likeliest(ReadOnlySpan<double> chances) => chances.IndexOf(Vectors.Range(chances).Highest);
}
