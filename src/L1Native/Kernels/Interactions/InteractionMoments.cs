namespace L1Native.Kernels;

/// <summary>
/// <see cref="LineStore.Moments"/> for products, from the means of their entries and of their squares. Where the
/// difference of those would lose digits, a column is written out and measured as a stored one is.
/// </summary>
internal static class InteractionMoments
{
    /// <summary>A variance under this share of the mean square has lost two digits.</summary>
    private const double LeastVarianceShare = 1e-2;

    /// <summary>Smaller squares may have underflowed.</summary>
    private const double LeastSafeSquare = 1e-240;

    public static void Compute(
        InteractionStore store,
        ReadOnlySpan<double> weights,
        Span<double> means,
        Span<double> deviations
    )
    {
        Span<double> squares = deviations; // They share their memory.
        new InteractionDot(store, lines: default, shifts: default, weights, means).Compute();
        new InteractionDot(store, lines: default, shifts: default, weights, squares) { Squares = true }.Compute();

        double[] entries = new double[store.Length];
        var written = new DenseStore<double>([entries], count: 1, store.Length);
        for (int line = 0; line < store.Count; line++)
        {
            double variance = squares[line] - means[line] * means[line];
            bool isEmpty = squares[line] == 0 && means[line] == 0;
            if (isEmpty || (variance > LeastVarianceShare * squares[line] && variance > LeastSafeSquare))
            {
                deviations[line] = Math.Sqrt(variance);
                continue;
            }

            store.Write(line, firstRow: 0, entries);
            written.Moments(byColumn: true, weights, means.Slice(line, 1), deviations.Slice(line, 1));
        }
    }
}
