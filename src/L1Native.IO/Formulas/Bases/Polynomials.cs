namespace L1Native.IO;

/// <summary>
/// Polynomials of degree 1 and up that are orthogonal on the training values, with mean 0 and deviation 1 there. They
/// follow p[k + 1] = ((x - Shifts[k]) p[k] - Norms[k - 1] p[k - 1]) / Norms[k], from p[0] = 1.
/// </summary>
internal sealed record Polynomials(double[] Shifts, double[] Norms, double Lowest, double Highest) : NumberBasis
{
    /// <summary>Beside the first norm, a smaller one is rounding: the values allow no higher degree.</summary>
    private const double LeastNormShare = 1e-6;

    public override int Width => Norms.Length;

    public override (double Lowest, double Highest)? Extent => (Lowest, Highest);

    /// <summary>Stieltjes' procedure. It stops short of the degree if there are too few different values.</summary>
    public static Polynomials Learn(Sample sample, int degree)
    {
        double[] x = sample.Values;
        double[] earlier = new double[x.Length];
        double[] latest = [.. x.Select(_ => 1.0)];
        List<double> shifts = [];
        List<double> norms = [];
        ColumnTally tally = sample.Tally(x);
        while (norms.Count < degree)
        {
            // Measuring from the mean keeps the digits of values with a large offset, such as days.
            double shift = tally.Mean + sample.Mean(row => (x[row] - tally.Mean) * latest[row] * latest[row]);
            double lastNorm = norms.LastOrDefault();
            double[] next = [.. x.Select((value, row) => (value - shift) * latest[row] - lastNorm * earlier[row])];
            double norm = Math.Sqrt(sample.Mean(row => next[row] * next[row]));
            if (!(norm > LeastNormShare * norms.FirstOrDefault()) || double.IsInfinity(norm))
                break;

            shifts.Add(shift);
            norms.Add(norm);
            earlier = latest;
            latest = Array.ConvertAll(next, value => value / norm);
        }

        return new Polynomials([.. shifts], [.. norms], tally.Least, tally.Greatest);
    }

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
