namespace L1Native;

/// <summary>A class is encoded as its place among the sorted labels.</summary>
internal sealed class MultinomialLoss() : CoupledLoss("multinomial")
{
    internal override bool HasClasses => true;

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
