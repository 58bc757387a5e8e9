namespace L1Native;

/// <summary>
/// Tall least squares as a square problem with the same minimisers: |A x - y|^2 = |R x - c|^2 + a constant, where
/// R'R = A'A and R'c = A'y. One Gram matrix then replaces a path's hundreds of passes over the data.
/// </summary>
/// <param name="Operator">R.</param>
/// <param name="Rows">The squared loss, with c as its targets.</param>
/// <param name="Constant">What the loss of all rows exceeds that by.</param>
internal sealed record RowCompression(DenseOperator Operator, RowLosses Rows, double Constant)
{
    /// <summary>
    /// The Gram matrix's rounding stays far below this residual, unless a column is nearly a combination of others.
    /// </summary>
    private const double TightestTolerance = 1e-10;

    /// <summary>The least share of a column that must be independent of those before it.</summary>
    private const double LeastPivot = 3e-3;

    /// <summary>Null unless it is accurate enough, and pays over the job's lambdas.</summary>
    public static RowCompression? TryCreate(Design design, Response response) =>
        IsWorthTrying(design, response.Loss) ? TryCompress(design, response.Rows) : null;

    /// <summary>Sparse products would have to be stored whole for their Gram matrix.</summary>
    public static bool IsWorthTrying(Design design, Loss loss) =>
        design.Job.Stored is { Store: not InteractionStore { IsSparse: true } }
        && Applies(design.Job.Options, loss)
        && Pays(design);

    /// <summary>
    /// Takes A'A and A'y, which become R and c, and y'y. Null if the columns are too nearly dependent.
    /// </summary>
    public static RowCompression? TryFactorise(
        ArraySegment<double> square,
        double[] targets,
        double targetSquare,
        WorkCounter work
    )
    {
        // Factorise A'A = R'R.
        int n = targets.Length;
        work.Factorizations++;
        var factor = new CholeskyFactor();
        if (!factor.Extend(square, n, Identity.Order(n), new double[n]) || HasSmallPivot(factor, n))
            return null;

        // Solve R'c = A'y, and then the constant is (y'y - c'c) / 2.
        factor.SolveTransposed(targets);
        double constant = (targetSquare - Vectors.SquaredNorm(targets)) / 2;

        WriteByColumn(factor, n, square);
        var triangle = new DenseOperator(square, n, n, StorageOrder.ColumnMajor);
        return new RowCompression(triangle, Squares(targets), constant);
    }

    private static bool Applies(FitOptions options, Loss loss)
    {
        bool needsMoreAccuracy = options.Tolerance < TightestTolerance;
        return loss.IsQuadratic && options.Method == Method.Auto && !needsMoreAccuracy;
    }

    private static bool Pays(Design design)
    {
        DataShape shape = design.Job.Shape;
        int lambdas = design.Job.Options.LambdaCount;
        return Route.CompressesRows(design.View.Columns, shape.TotalRows, shape.StoredEntries, lambdas);
    }

    /// <summary>Null if the columns are too nearly dependent.</summary>
    private static RowCompression? TryCompress(Design design, RowLosses rows)
    {
        FitJob job = design.Job;
        int n = design.View.Columns;
        ColumnSubset columns = job.AllColumnsOf(design.View);

        ArraySegment<double> square = AlignedBuffer.Allocate<double>(n * n);
        columns.Gram(0, rows.Weights, square, n);

        using var weightedTargets = new Scratch(job.Matrix.Rows);
        Vectors.Multiply(rows.Weights, rows.Targets, weightedTargets.Span);
        double[] targets = new double[n];
        columns.ApplyAdjoint(weightedTargets.Span, targets);
        return TryFactorise(square, targets, job.Statistics.Dot(weightedTargets.Span, rows.Targets), job.Work);
    }

    private static bool HasSmallPivot(CholeskyFactor factor, int n)
    {
        for (int i = 0; i < n; i++)
        {
            if (factor.Row(i)[i] < LeastPivot)
                return true;
        }

        return false;
    }

    private static void WriteByColumn(CholeskyFactor factor, int n, Span<double> matrix)
    {
        matrix.Clear();
        for (int i = 0; i < n; i++)
        {
            ReadOnlySpan<double> row = factor.Row(i);
            for (int j = i; j < n; j++)
                matrix[j * n + i] = row[j];
        }
    }

    /// <summary>Every rank holds all of the compressed rows, so their sums involve no other.</summary>
    private static SeparableLosses Squares(double[] targets)
    {
        double[] weights = new double[targets.Length];
        weights.AsSpan().Fill(1);
        return new SeparableLosses(Loss.Squared, targets, weights, null, default);
    }
}
