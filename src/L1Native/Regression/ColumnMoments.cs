namespace L1Native;

/// <summary>Each column's weighted mean and standard deviation over all ranks. A constant column's deviation is exactly 0.</summary>
internal sealed class ColumnMoments
{
    public ColumnMoments(FitJob job)
    {
        MatrixOperator matrix = job.Matrix;
        (Means, Deviations) = (new double[matrix.Columns], new double[matrix.Columns]);
        job.Work.Passes++;
        double share = job.Ranks.AreMany ? Vectors.Sum(job.Weights) : 1;
        using var weights = new Scratch(matrix.Rows);
        if (share > 0)
            Vectors.Scale(1 / share, job.Weights, weights.Span);
        else
            weights.Span.Fill(1.0 / matrix.Rows); // Rows without weight must still be finite.
        if (matrix.Rows > 0)
            matrix.Store.Moments(matrix.ByColumn, weights.Span, Means, Deviations);
        job.Ranks.Check(() => RequireFinite(matrix));
        if (job.Ranks.AreMany)
            Pool(job.Ranks, share);
    }

    public double[] Means { get; }

    public double[] Deviations { get; }

    private void RequireFinite(MatrixOperator matrix)
    {
        if (double.IsFinite(Vectors.Sum(Means) + Vectors.Sum(Deviations)))
            return;
        int column = 0;
        while (column < Means.Length && double.IsFinite(Means[column] + Deviations[column]))
            column++;
        if (column == Means.Length)
            return;
        double[] entries = new double[matrix.Rows];
        (matrix.ByColumn ? matrix.Store : matrix.Store.CopyColumns([column], null)).Sum(
            [matrix.ByColumn ? column : 0],
            default,
            [1],
            entries
        );
        int row = Array.FindIndex(entries, entry => !double.IsFinite(entry));
        throw new ArgumentException(
            row < 0
                ? $"Column {column + 1} (counting from 1) holds numbers too large to add up."
                : $"The data must be finite, but row {row + 1}, column {column + 1} (counting from 1) is {(double.IsNaN(entries[row]) ? "NaN" : "infinite")}."
        );
    }

    /// <summary>Combines the ranks' moments, measured from the largest mean and in units of the spread, so that nothing cancels or overflows.</summary>
    private void Pool(Ranks ranks, double share)
    {
        int n = Means.Length;
        double[] extremes = new double[3 * n],
            sums = new double[n];
        extremes.AsSpan().Fill(double.MinValue);
        for (int j = 0; j < n && share > 0; j++)
            (extremes[j], extremes[n + j], extremes[2 * n + j]) = (Means[j], -Means[j], Deviations[j]);
        ranks.Max(extremes);
        for (int j = 0; j < n; j++)
            sums[j] = share * (Means[j] - extremes[j]);
        ranks.Sum(sums);
        Span<double> spreads = extremes.AsSpan(2 * n);
        for (int j = 0; j < n; j++)
        {
            double mean = extremes[j] + sums[j],
                spread = spreads[j] += extremes[j] + extremes[n + j];
            Deviations[j] =
                share > 0 && spread > 0
                    ? share * Math.Pow(double.Hypot(Deviations[j], Means[j] - mean) / spread, 2)
                    : 0;
            Means[j] = mean;
        }

        ranks.Sum(Deviations);
        for (int j = 0; j < n; j++)
            Deviations[j] = spreads[j] * Math.Sqrt(Deviations[j]);
    }
}
