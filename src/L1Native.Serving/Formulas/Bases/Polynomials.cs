namespace L1Native.IO;

/// <summary>
/// Polynomials of degree 1 and up that are orthogonal on the training values, with mean 0 and deviation 1 there. They
/// follow p[k + 1] = ((x - Shifts[k]) p[k] - Norms[k - 1] p[k - 1]) / Norms[k], from p[0] = 1.
/// </summary>
internal sealed record Polynomials(double[] Shifts, double[] Norms, double Lowest, double Highest) : NumberBasis
{
    public override int Width => Norms.Length;

    public override (double Lowest, double Highest)? Extent => (Lowest, Highest);

    public override void Evaluate(double x, Span<double> features)
    {
        double latest = 1;
        double earlierTerm = 0;
        for (int k = 0; k < Norms.Length; k++)
        {
            features[k] = ((x - Shifts[k]) * latest - earlierTerm) / Norms[k];
            earlierTerm = Norms[k] * latest;
            latest = features[k];
        }
    }
}
