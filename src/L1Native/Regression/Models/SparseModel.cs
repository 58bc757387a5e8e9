namespace L1Native;

/// <summary>The coefficients that are not 0, in the data's units.</summary>
internal sealed record SparseModel(int Columns, double Intercept, int[] Indices, double[] Values)
{
    public bool NeedsOffsets { get; init; }

    public RegressionModel ToModel(Loss loss, double lambda)
    {
        using var coefficients = new Scratch(Columns);
        Vectors.Scatter(Indices, Values, coefficients.Span);
        return new RegressionModel(loss, Intercept, coefficients.Span, lambda) { NeedsOffsets = NeedsOffsets };
    }
}
