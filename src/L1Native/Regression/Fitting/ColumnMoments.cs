namespace L1Native;

/// <summary>
/// Each column's weighted mean and standard deviation over all rows. A constant column's deviation is exactly 0.
/// The same pass finds any entry that is not finite.
/// </summary>
internal sealed class ColumnMoments
{
    public ColumnMoments(FitJob job)
    {
        Means = new double[job.Matrix.Columns];
        Deviations = new double[job.Matrix.Columns];

        if (job.Stored is not MatrixOperator matrix)
        {
            MatrixFree.MeasureColumns(job, Means, Deviations);
            return;
        }

        double ownShare = job.IsSharded ? Vectors.Sum(job.Weights) : 1;
        MeasureOwnRows(job, matrix, ownShare);
        job.CheckRows(() => RequireFinite(job, matrix));
        if (job.IsSharded)
            MomentPool.Combine(job, ownShare, Means, Deviations);
    }

    public ColumnMoments(double[] means, double[] deviations)
    {
        Means = means;
        Deviations = deviations;
    }

    public double[] Means { get; }

    public double[] Deviations { get; }

    /// <summary>
    /// The moments that standardise a job: those of its clean rows, if it has any. A column that varies only in the
    /// others keeps the moments of all rows.
    /// </summary>
    public static ColumnMoments Of(FitJob job)
    {
        var all = new ColumnMoments(job);
        if (job.CleanRows is null)
            return all;

        var clean = new ColumnMoments(job.On(job.CleanRows.Marks));
        for (int column = 0; column < all.Means.Length; column++)
        {
            if (clean.Deviations[column] == 0)
                continue;

            all.Means[column] = clean.Means[column];
            all.Deviations[column] = clean.Deviations[column];
        }

        return all;
    }

    private void MeasureOwnRows(FitJob job, MatrixOperator matrix, double ownShare)
    {
        job.Work.Passes++;
        if (matrix.Rows == 0)
            return;

        // A shard without weight is measured all the same, because its entries must be finite too.
        using var weights = new Scratch(matrix.Rows);
        if (ownShare > 0)
            Vectors.Scale(1 / ownShare, job.Weights, weights.Span);
        else
            weights.Span.Fill(1.0 / matrix.Rows);
        matrix.Store.Moments(matrix.ByColumn, weights.Span, Means, Deviations);
    }

    private void RequireFinite(FitJob job, MatrixOperator matrix)
    {
        if (double.IsFinite(Vectors.Sum(Means) + Vectors.Sum(Deviations)))
            return;

        for (int column = 0; column < Means.Length; column++)
        {
            if (!double.IsFinite(Means[column] + Deviations[column]))
                throw BadColumn(matrix, column, job.GivenColumn(column) + 1);
        }
    }

    private static ArgumentException BadColumn(MatrixOperator matrix, int column, int number)
    {
        int row = 0;
        while (row < matrix.Rows && double.IsFinite(matrix.EntryAt(row, column)))
            row++;
        if (row == matrix.Rows)
            return new ArgumentException($"Column {number} (counting from 1) holds numbers too large to add up.");

        string kind = double.IsNaN(matrix.EntryAt(row, column)) ? "NaN" : "infinite";
        return new ArgumentException(
            $"The data must be finite, but row {row + 1}, column {number} (counting from 1) is {kind}."
        );
    }
}
