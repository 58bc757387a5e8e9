namespace L1Native.IO;

/// <summary>What a model has learnt about missing numbers.</summary>
/// <param name="Means">For each feature that the file's columns give, the value that fills its gaps.</param>
/// <param name="Marked">
/// Those of these features that had gaps in training, in order. Each has a marker, and the markers are the last
/// features.
/// </param>
internal sealed record Imputation(double[] Means, int[] Marked)
{
    /// <summary>The category of a missing text, and the suffix in a marker's name.</summary>
    public const string MissingCategory = "(missing)";
}
