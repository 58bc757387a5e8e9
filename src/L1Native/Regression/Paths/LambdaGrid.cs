namespace L1Native;

/// <summary>The decreasing lambdas of a path or a cross-validation.</summary>
/// <param name="Planned">Those that span the range.</param>
/// <param name="Reserve">Those below it, for a cross-validation whose score is still falling at the end.</param>
internal sealed record LambdaGrid(double[] Planned, double[] Reserve)
{
    /// <summary>The reserve goes down to this share of the range's end.</summary>
    private const double ReserveDepth = 1e-4;

    /// <summary>Lambdas from another machine may differ by this share, through the rounding of lambdaMax.</summary>
    private const double Rounding = 1e-6;

    /// <summary>
    /// The user's lambdas, or the user's range from <paramref name="top"/> down, or else the useful range. Only the
    /// last has a reserve.
    /// </summary>
    public static LambdaGrid For(FitOptions options, double top, Func<LambdaRange> findUsefulRange)
    {
        if (!options.Lambdas.IsEmpty)
            return new(options.Lambdas.ToArray(), Reserve: []);
        if (options.MinRatio is double minRatio)
            return new(Geometric(top, minRatio, options.PathCount), Reserve: []);

        LambdaRange range = findUsefulRange();
        double[] planned = Geometric(range.Top, range.MinRatio, options.PathCount);
        double stride = Math.Pow(range.MinRatio, 1.0 / (planned.Length - 1));
        int reserved = planned.Length > 1 ? (int)Math.Round(Math.Log(ReserveDepth) / Math.Log(stride)) : 0;
        return new(planned, [.. Enumerable.Range(1, reserved).Select(k => planned[^1] * Math.Pow(stride, k))]);
    }

    /// <summary>
    /// This grid, or if a checkpoint followed another, its finished lambdas and then the lower ones of this.
    /// </summary>
    public LambdaGrid After(double[] finished)
    {
        if (finished.Length == 0 || StartsWith(finished))
            return this;

        bool IsLower(double lambda) => lambda < (1 - Rounding) * finished[^1];
        return new([.. finished, .. Planned.Where(IsLower)], [.. Reserve.Where(IsLower)]);
    }

    /// <summary>As <see cref="After"/>, but with as many lambdas as were planned, as a path must have.</summary>
    public double[] PathAfter(double[] finished)
    {
        if (finished.Length == 0 || finished.Length >= Planned.Length || StartsWith(finished))
            return Planned;

        // A range that is now shorter still needs room for its remaining lambdas.
        int remaining = Planned.Length - finished.Length;
        double ratio = Math.Min(Planned[^1] / finished[^1], Planned[remaining] / Planned[0]);
        return [.. finished, .. Geometric(finished[^1], ratio, remaining + 1).Skip(1)];
    }

    private bool StartsWith(double[] finished) =>
        finished.Length <= Planned.Length + Reserve.Length
        && finished
            .Zip(Planned.Concat(Reserve))
            .All(pair => Math.Abs(pair.First - pair.Second) <= Rounding * pair.First);

    private static double[] Geometric(double top, double minRatio, int count)
    {
        double steps = Math.Max(1, count - 1);
        double[] lambdas = new double[count];
        for (int k = 0; k < count; k++)
            lambdas[k] = top * Math.Pow(minRatio, k / steps);
        return lambdas;
    }
}
