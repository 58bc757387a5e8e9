using System.Runtime.CompilerServices;

namespace L1Native;

#pragma warning disable RS0026 // The overloads differ in their required arguments, and priorities settle every tie.

/// <summary>
/// Penalised regression: the lasso and elastic net, with any <see cref="Loss"/>. The data is never changed, and is
/// copied only if its unpenalised columns nearly depend on each other. A <c>double[,]</c>, a <c>float[,]</c> or a
/// <c>float[][]</c> converts to a matrix by itself.
/// </summary>
public static class Lasso
{
    /// <summary>Fits at the given lambda or, by default, at the one that cross-validation finds best.</summary>
    /// <param name="x">One row for each observation, and one column for each feature.</param>
    /// <param name="y">Each row's target.</param>
    /// <param name="options">What to fit, and how.</param>
    /// <exception cref="ArgumentException">The data or an option is invalid.</exception>
    public static FitResult Fit(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null) =>
        RunFit(x, y, options);

    /// <summary>Fits an array of equally long rows.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static FitResult Fit(IReadOnlyList<double[]> x, ReadOnlySpan<double> y, FitOptions? options = null) =>
        RunFit(Wrap(x, options), y, options);

    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static FitResult Fit(MatrixOperator x, ReadOnlySpan<float> y, FitOptions? options = null) =>
        RunFit(x, Widen(y), options);

    /// <summary>
    /// Fits an operator that is known only by its products. To standardise it takes a product for each row or each
    /// column, whichever are fewer, so turn that off for a large one.
    /// </summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static FitResult Fit(ILinearOperator x, ReadOnlySpan<double> y, FitOptions? options = null) =>
        RunFit(x, y, options);

    /// <summary>Fits at each of a decreasing sequence of lambdas, from lambdaMax down.</summary>
    /// <inheritdoc cref="Fit(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    public static PathResult Path(MatrixOperator x, ReadOnlySpan<double> y, FitOptions? options = null) =>
        RunPath(x, y, options);

    /// <inheritdoc cref="Path(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static PathResult Path(IReadOnlyList<double[]> x, ReadOnlySpan<double> y, FitOptions? options = null) =>
        RunPath(Wrap(x, options), y, options);

    /// <inheritdoc cref="Path(MatrixOperator, ReadOnlySpan{double}, FitOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static PathResult Path(MatrixOperator x, ReadOnlySpan<float> y, FitOptions? options = null) =>
        RunPath(x, Widen(y), options);

    /// <summary>Follows the path of an operator that is known only by its products.</summary>
    /// <inheritdoc cref="Fit(ILinearOperator, ReadOnlySpan{double}, FitOptions)"/>
    [OverloadResolutionPriority(-1)]
    public static PathResult Path(ILinearOperator x, ReadOnlySpan<double> y, FitOptions? options = null) =>
        RunPath(x, y, options);

    private static FitResult RunFit(ILinearOperator x, ReadOnlySpan<double> y, FitOptions? options)
    {
        using Telemetry telemetry = Observe("fit", x, options);
        var job = FitJob.Create(x, y, Settle(x, options, JobKind.Fit));
        using MemoryLease lease = job.Lease();
        using ComputeScope scope = job.EnterScope();

        FitResult result = new Study(job).Run();
        telemetry.Report(result.Status, result.Work, result);
        job.ReportEnd(result.Status);
        return result;
    }

    private static PathResult RunPath(ILinearOperator x, ReadOnlySpan<double> y, FitOptions? options)
    {
        using Telemetry telemetry = Observe("path", x, options);
        options = Settle(x, options, JobKind.Path);
        options.ValidateForPath();
        var job = FitJob.Create(x, y, options);
        using MemoryLease lease = job.Lease();
        using ComputeScope scope = job.EnterScope();

        PathResult result = new PathCall(job).Run();
        telemetry.Report(result.Status, result.Work, result.Points[^1]);
        job.ReportEnd(result.Status);
        return result;
    }

    /// <summary>Nothing is checked yet, since ranks must refuse bad arguments together.</summary>
    private static Telemetry Observe(string operation, ILinearOperator? x, FitOptions? options) =>
        new(operation, options?.Loss ?? Loss.Squared, x?.Rows, x?.Columns ?? 0);

    private static DenseOperator Wrap(IReadOnlyList<double[]> rows, FitOptions? options)
    {
        try
        {
            return DenseOperator.FromRows(rows);
        }
        catch (ArgumentException error) when (options?.Reducer is not null)
        {
            Agreement.FailTogether(options, error);
            throw;
        }
    }

    private static double[] Widen(ReadOnlySpan<float> y) => Array.ConvertAll(y.ToArray(), target => (double)target);

    /// <summary>The options to work with: the defaults, the caller's, or those that all ranks agree on.</summary>
    private static FitOptions Settle(ILinearOperator x, FitOptions? options, JobKind kind)
    {
        options ??= new FitOptions();
        return options.Reducer is { Size: > 1 } ? Agreement.OnOptions(x, options, kind) : options;
    }
}
