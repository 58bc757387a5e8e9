namespace L1Native;

/// <summary>
/// Penalised regression: the lasso and elastic net, with any <see cref="Loss"/>. The data is neither changed nor
/// copied.
/// </summary>
public static class Lasso
{
    /// <summary>Fits at the given lambda or, by default, at the one that cross-validation finds best.</summary>
    /// <param name="x">One row for each observation, and one column for each feature.</param>
    /// <param name="y">Each row's target.</param>
    /// <param name="options">What to fit, and how.</param>
    /// <exception cref="ArgumentException">The data or an option is invalid.</exception>
    public static FitResult Fit(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        var job = FitJob.Create(x, y, Settle(x, options, JobKind.Fit));
        using MemoryLease lease = job.Matrix.Store.Lease();
        using ComputeScope scope = job.EnterScope();

        FitResult result = new FitCall(job).Run();
        job.ReportEnd(result.Status);
        return result;
    }

    /// <summary>Fits an array of equally long rows.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static FitResult Fit(IReadOnlyList<double[]> x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        DenseOperator matrix;
        try
        {
            matrix = DenseOperator.FromRows(x);
        }
        catch (ArgumentException error) when (options?.Reducer is not null)
        {
            Agreement.FailTogether(options, error);
            throw;
        }

        return Fit(matrix, y, options);
    }

    /// <summary>Fits at each of a decreasing sequence of lambdas, from lambdaMax down.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static PathResult Path(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null)
    {
        options = Settle(x, options, JobKind.Path);
        options.ValidateForPath();
        var job = FitJob.Create(x, y, options);
        using MemoryLease lease = job.Matrix.Store.Lease();
        using ComputeScope scope = job.EnterScope();

        PathResult result = new PathCall(job).Run();
        job.ReportEnd(result.Status);
        return result;
    }

    /// <summary>The options to work with: the defaults, the caller's, or those that all ranks agree on.</summary>
    private static FitOptions Settle(MatrixOperator x, FitOptions? options, JobKind kind)
    {
        options ??= new FitOptions();
        return options.Reducer is { Size: > 1 } ? Agreement.OnOptions(x, options, kind) : options;
    }
}
