namespace L1Native;

/// <summary>
/// Tall least squares as a square problem with the same minimisers: |A x - y|^2 = |R x - c|^2 + a constant, where R'R = A'A.
/// One Gram matrix then replaces a path's hundreds of passes over the data.
/// </summary>
internal sealed record RowCompression(DenseOperator Operator, RowLosses Rows, double Constant)
{
    private const int MostColumns = 2048;

    /// <summary>The Gram matrix's rounding stays far below this residual, unless a column is nearly a combination of others.</summary>
    private const double TightestTolerance = 1e-10;

    /// <summary>The least share of a column that must be independent of those before it.</summary>
    private const double LeastPivot = 3e-3;

    /// <summary>Null unless it is accurate enough and pays over the job's lambdas: a Gram matrix costs about a pass for every 20 columns.</summary>
    public static RowCompression? TryCreate(Design design, Response response)
    {
        (FitJob job, FitOptions options) = (design.Job, design.Job.Options);
        ReadOnlySpan<double> given = options.Lambdas.Span;
        if (options.Tolerance < TightestTolerance || !response.Loss.IsQuadratic || options.Method != Method.Auto)
            return null;
        int n = design.View.Columns,
            lambdas = given.IsEmpty ? options.PathCount : given.Length;
        double rows = job.Ranks.Sum(job.Matrix.Rows);
        bool pays =
            n > 0
            && rows >= 3 * n
            && n <= Math.Min(MostColumns, 25L * lambdas)
            && job.Ranks.Sum(job.Matrix.StoredEntries) >= 3.0 * n * n;
        if (!pays)
            return null;
        var columns = new ColumnSubset(design.View, job.Ranks, job.Work, n);
        columns.Select(Identity.Order(n));
        (ArraySegment<double> gram, double[] targets, double[] ones) = (
            AlignedBuffer.Allocate<double>(n * n),
            new double[n],
            new double[n]
        );
        columns.Gram(0, response.Rows.Weights, gram, n);
        job.Work.Factorizations++;
        var factor = new CholeskyFactor();
        if (!factor.Extend(gram, n, Identity.Order(n), new double[n]))
            return null;
        using var weighted = new Scratch(job.Matrix.Rows);
        Vectors.Multiply(response.Rows.Weights, response.Rows.Targets, weighted.Span);
        columns.ApplyAdjoint(weighted.Span, targets);
        factor.SolveTransposed(targets);
        gram.AsSpan().Clear();
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> row = factor.Row(i);
            if (row[i] < LeastPivot)
                return null;
            for (int j = i; j < n; j++)
                gram[j * n + i] = row[j];
        }

        ones.AsSpan().Fill(1);
        double constant =
            (job.Ranks.Sum(Vectors.Dot(weighted.Span, response.Rows.Targets)) - Vectors.SquaredNorm(targets)) / 2;
        return new(
            new DenseOperator(gram, n, n, StorageOrder.ColumnMajor),
            new RowLosses(Loss.Squared, targets, ones, null, default),
            constant
        );
    }
}
